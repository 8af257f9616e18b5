#pragma once

#include <vector>

#include "base/warning.h"
#include "case/body.h"
#include "geometry/box_tree.h"

namespace knmesh {

/// A case's bodies, with a spatial index: a question about one place costs little more among
/// thousands of them than with one.
class Bodies {
 public:
  Bodies() = default;
  explicit Bodies(std::vector<Body> bodies);

  [[nodiscard]] auto begin() const { return bodies_.begin(); }
  [[nodiscard]] auto end() const { return bodies_.end(); }
  [[nodiscard]] std::size_t size() const { return bodies_.size(); }
  [[nodiscard]] bool empty() const { return bodies_.empty(); }
  const Body& operator[](std::size_t number) const { return bodies_[number]; }

  /// In rising order, the positions of the bodies whose surfaces may pass through a box.
  [[nodiscard]] std::vector<int> that_may_meet(const Bounds& box) const;
  /// Likewise those that may be solid anywhere in it.
  [[nodiscard]] std::vector<int> that_may_fill(const Bounds& box) const;

  /// The distance to the nearest of the surfaces, clamped to `range`.
  [[nodiscard]] double distance(const Vec& point, const Interval& range) const;
  /// Whether any surface comes within `reach` of a point.
  [[nodiscard]] bool is_near(const Vec& point, double reach) const;
  /// The position of the first body whose surface is nearest to a point.
  [[nodiscard]] int nearest(const Vec& point) const;
  /// As `Solid::separates`, for any of them.
  [[nodiscard]] bool separate(const Vec& from, const Vec& step) const;

 private:
  /// One periodic copy of a body.
  struct Copy {
    Bounds box;
    int body;

    [[nodiscard]] Bounds bounds() const { return box; }
  };

  std::vector<Body> bodies_;
  BoxTree<Copy> tree_;
  /// Those with the fluid inside.
  std::vector<int> vessels_;
};

/// A warning for each place where the inside of a body is in doubt.
Warnings doubts_about_bodies(const Bodies& bodies);

}  // namespace knmesh
