#include "run/mapping.h"

#include "case/wall_functions.h"
#include "io/writer.h"
#include "sensor/sensors.h"

namespace knmesh {

Field sensor_for_map(const Reader& sensors, const Case& setup, Axes averaged) {
  if (setup.mesh.sensor == Sensor::kWallDistance)
    return wall_distance_sensor(setup, sensors.mesh());
  Field sensor = sensors.field(name_of(setup.mesh.sensor, kSensorNames));
  if (averaged.none()) return sensor;
  return HomogeneousGroups(sensors.mesh(), averaged).mean(std::move(sensor));
}

RefinementMap map_from(const Reader& sensors, const Case& setup, const Field& sensor) {
  std::optional<Field> velocity;
  if (has_wall_functions(setup) && sensors.has_field("velocity"))
    velocity = sensors.field("velocity");
  return make_map(setup, sensors.mesh(), sensor, velocity ? &*velocity : nullptr);
}

void write_map(const std::filesystem::path& path, const Case& setup, const RefinementMap& map,
               const History& history, const Warnings& warnings) {
  Writer file(path, FileKind::kMap, setup, map.mesh, history);
  file.add_map(map);
  file.add_warnings(warnings);
  file.commit();
}

}  // namespace knmesh
