#pragma once

#include "base/archive.h"
#include "io/reader.h"
#include "io/writer.h"

namespace knmesh {

// The group /state of a run's file: all that `--resume` needs besides the populations.

class StateWriter final : public Archive {
 public:
  explicit StateWriter(Writer& file) : file_(file) {}

  [[nodiscard]] bool restoring() const override { return false; }
  [[nodiscard]] bool has(const std::string& /*name*/) const override { return false; }
  [[noreturn]] void reject(const std::string& name) const override;
  void list(const std::string& name, std::vector<double>& values) override;
  void leaves(const std::string& name, int width, const Rows& get, const Rows& put) override;

 private:
  Writer& file_;
};

class StateReader final : public Archive {
 public:
  StateReader(const Reader& file, const OwnLeaves& own) : file_(file), own_(own) {}

  [[nodiscard]] bool restoring() const override { return true; }
  [[nodiscard]] bool has(const std::string& name) const override;
  [[noreturn]] void reject(const std::string& name) const override;
  void list(const std::string& name, std::vector<double>& values) override;
  void leaves(const std::string& name, int width, const Rows& get, const Rows& put) override;

 private:
  const Reader& file_;
  const OwnLeaves& own_;
};

}  // namespace knmesh
