#pragma once

#include "gridstudy/sweep_record.h"

// The records of studies and sweeps, as the JSON that results and folders of meshes store.

namespace knmesh {

std::string json_text(const StudyRecord& record);
std::string json_text(const SweepRecord& record);

/// These throw an InputError that names `origin` if the text is damaged.
StudyRecord parse_study_record(const std::string& text, const std::string& origin);
SweepRecord parse_sweep_record(const std::string& text, const std::string& origin);

/// Copies a run file, and adds a record to the copy at `place`. The two paths may be the same.
void write_with_record(const std::filesystem::path& run, const char* place, const std::string& text,
                       const std::filesystem::path& output);

}  // namespace knmesh
