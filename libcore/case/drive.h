#pragma once

#include <functional>

#include "case/patches.h"

// A flow is driven by inlets, outlets, moving walls and the body force. These functions estimate
// their properties by sampling their formulas in space and time.

namespace knmesh {

/// The highest speed of any wall or inlet over the whole run.
double top_wall_speed(const Case& setup);

/// The first of these that is not zero: `top_wall_speed`, the bulk velocity, the speed that the
/// force and the outlet pressures would give an inviscid fluid, and the highest initial speed. The
/// result does not depend on `flow.velocity`.
double driving_speed(const Case& setup);

/// The largest change in any prescribed velocity, pressure or force between `now` and the end of
/// the run, relative to its reference scale. Throws an InputError on a bad formula.
double drive_change_after(const Case& setup, double now);

/// Whether all that drives the flow is constant after `from`, in units of length / velocity.
bool has_constant_drive(const Case& setup, double from);

/// Whether an inlet, a force or a difference of pressure drives the fluid along `stream_direction`.
bool has_stream(const Case& setup);

/// Whether a force drives an incompressible fluid along a periodic axis.
bool is_force_driven(const Case& setup);

/// The net volume that enters through the inlets over the run, as a fraction of the gross volume.
double inlet_imbalance(const Case& setup);

/// An outlet's mean gauge pressure over its area and over the run.
double mean_gauge_pressure(const Case& setup, const OpenPatch& outlet);

/// The mean over a face or a port, or over the fluid, of a function of position.
double mean_on(const Case& setup, int patch, const std::function<double(const Vec&)>& value);
double mean_in_fluid(const Case& setup, const std::function<double(const Vec&)>& value);

/// The angular frequency, in the case's units, at which the drive changes in the later part of the
/// run. It is 0 if the drive is constant by then.
double drive_frequency(const Case& setup);

/// An inlet's velocity, averaged over its area and over the run.
Vec mean_inlet_velocity(const Case& setup, int patch);

/// The area of an inlet that borders the fluid, and its mean flow rate over the run.
struct Inflow {
  double area = 0;
  double rate = 0;
};
Inflow mean_inflow(const Case& setup, int patch);

/// The unit vector along which drag is measured. It follows the first of these that exists: the
/// mean velocity of the first inlet with inflow, the bulk velocity or body force, the pressure drop
/// between the outlets, gravity, and the x axis.
Vec stream_direction(const Case& setup);

/// Unit vectors for drag, lift and side force.
std::array<Vec, 3> wind_axes(const Case& setup);
/// A rotation about this axis raises a body's nose.
inline Vec pitch_axis(const std::array<Vec, 3>& wind) { return cross(wind[1], wind[0]); }

/// The rms fraction of a body's prescribed velocity that is normal to its surface.
double normal_motion_fraction(const Case& setup, const Body& body);

}  // namespace knmesh
