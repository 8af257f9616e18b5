#include "io/state.h"

#include <stdexcept>

namespace knmesh {
namespace {

std::string path_of(const std::string& name) { return "/state/" + name; }

}  // namespace

void StateWriter::reject(const std::string& name) const {
  throw std::logic_error("the run's " + name + " cannot be saved");
}

void StateWriter::list(const std::string& name, std::vector<double>& values) {
  if (file_.file_) file_.file_->write_table(path_of(name), values, 1, hdf5::Type::kDouble);
}

void StateWriter::leaves(const std::string& name, int width, const Rows& get, const Rows& /*put*/) {
  file_.write_table(path_of(name), {name, width, get}, hdf5::Type::kDouble);
}

bool StateReader::has(const std::string& name) const { return file_.file_.exists(path_of(name)); }

void StateReader::reject(const std::string& name) const { file_.report_damage(path_of(name)); }

void StateReader::list(const std::string& name, std::vector<double>& values) {
  values = file_.read_table(path_of(name), kAbsent, 1);
}

void StateReader::leaves(const std::string& name, int width, const Rows& /*get*/, const Rows& put) {
  file_.read_leaves(path_of(name), own_, width, put);
}

}  // namespace knmesh
