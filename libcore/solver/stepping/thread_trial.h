#pragma once

namespace knmesh {

/// Finds out whether a small mesh steps faster on more threads. That depends on how far apart the
/// cores are and on what else runs on them, and both can change during a run. So now and then it
/// tries the other way for a few steps. No result depends on its choice.
class ThreadTrial {
 public:
  /// Whether the next step should take more threads.
  [[nodiscard]] bool is_eager() const { return eager_; }

  /// Notes how long that step took.
  void add(double seconds) {
    spent_ += seconds;
    if (phase_ == kSettled) {
      if (spent_ >= settled_seconds_) begin(kUsual);
      return;
    }
    // The first step moves the flow to other caches, and may have to wake a thread.
    if (++steps_ > 1) timed_ += seconds;
    if (steps_ < kLeastSteps || spent_ < kLeastSeconds) return;
    const double each = timed_ / (steps_ - 1);
    if (phase_ == kUsual) {
      usual_ = each;
      eager_ = !eager_;
    } else {
      if (each > usual_) eager_ = !eager_;
      settled_seconds_ = kSettledOverTrial * spent_;
    }
    begin(phase_ == kUsual ? kOther : kSettled);
  }

 private:
  /// It times the usual way, then the other, and then keeps to the faster.
  enum Phase { kUsual, kOther, kSettled };

  static constexpr int kLeastSteps = 5;
  static constexpr double kLeastSeconds = 5e-4;
  static constexpr double kSettledOverTrial = 40;

  void begin(Phase phase) {
    phase_ = phase;
    steps_ = 0;
    spent_ = timed_ = 0;
  }

  bool eager_ = false;
  Phase phase_ = kUsual;
  int steps_ = 0;
  double spent_ = 0;
  double timed_ = 0;
  /// For each step.
  double usual_ = 0;
  double settled_seconds_ = 0;
};

}  // namespace knmesh
