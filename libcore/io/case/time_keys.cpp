#include "io/case/keys.h"

#include <fmt/format.h>

namespace knmesh {

void read_time(const Section& section, Case& setup) {
  TimeSettings& time = setup.time;
  section.allow({"end", "steady", "average", "average_from", "sample_interval", "ramp",
                 "reynolds_stresses", "accelerate", "local_steps", "final_sensor"});
  time.reynolds_stresses =
      section.flag("reynolds_stresses").value_or(setup.model.turbulence == Turbulence::kLes);
  time.ramp = read_duration(section, "ramp", setup).value_or(time.ramp);
  time.end = read_duration(section, "end", setup).value_or(time.end);
  time.accelerate = section.flag("accelerate").value_or(false);
  time.local_steps = section.whole("local_steps", 0, kMostLevels).value_or(0);
  time.final_sensor = section.flag("final_sensor").value_or(false);
  time.steady = section.positive("steady");
  time.average = read_duration(section, "average", setup).value_or(time.average);
  time.average_from = read_duration(section, "average_from", setup);
  time.sample_interval = read_duration(section, "sample_interval", setup);
  if (time.average_from && *time.average_from >= time.end) {
    section.reject("average_from", fmt::format("must be before time.end, {}",
                                               setup.units().format_time(time.end, 6)));
  }
}

}  // namespace knmesh
