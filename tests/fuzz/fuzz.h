#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

#include "base/error.h"

/// Reads some bytes. It may refuse them with an InputError; any other outcome is a fault.
void read_bytes(const std::string& bytes);

// NOLINTNEXTLINE(readability-identifier-naming, misc-definitions-in-headers)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    read_bytes({data, data + size});
  } catch (const knmesh::InputError&) {
    return 0;
  }
  return 0;
}
