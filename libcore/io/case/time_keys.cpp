#include "io/case/keys.h"

#include <fmt/format.h>

namespace knmesh {

void read_time(const Section& section, const Model& model, TimeSettings& time) {
  section.allow({"end", "steady", "average", "average_from", "sample_interval", "ramp",
                 "reynolds_stresses", "accelerate", "local_steps", "final_sensor"});
  time.reynolds_stresses =
      section.flag("reynolds_stresses").value_or(model.turbulence == Turbulence::kLes);
  time.ramp = section.non_negative("ramp").value_or(time.ramp);
  time.end = section.non_negative("end").value_or(time.end);
  time.accelerate = section.flag("accelerate").value_or(false);
  time.local_steps = section.whole("local_steps", 0, kMostLevels).value_or(0);
  time.final_sensor = section.flag("final_sensor").value_or(false);
  time.steady = section.positive("steady");
  time.average = section.non_negative("average").value_or(time.average);
  time.average_from = section.non_negative("average_from");
  time.sample_interval = section.non_negative("sample_interval");
  if (time.average_from && *time.average_from >= time.end) {
    section.reject("average_from", fmt::format("must be before time.end, {:g}", time.end));
  }
}

}  // namespace knmesh
