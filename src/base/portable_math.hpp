#pragma once

// The C library's log and exp differ in the last bit between vendors and CPUs, which would change a run.
// These use only operations that IEEE 754 defines exactly.
namespace popnetcod {

/// For x > 0.
double portable_log(double x);
double portable_exp(double x);
/// For base >= 0.
double portable_pow(double base, double exponent);

}  // namespace popnetcod
