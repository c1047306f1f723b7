#pragma once

/// The C library picks its exp, log and sin by processor, and their last bits differ. These use
/// only operations that IEEE 754 fixes, so searches must use them. Errors stay below 1e-14.
namespace ifsfit::portable {

double exp(double x);
/// For x > 0.
double log(double x);
/// For base >= 0 and, if base is 0, exponent > 0.
double pow(double base, double exponent);
/// For angles within a few turns of 0.
double sin(double radians);
double cos(double radians);
/// For x from -1 to 1. Near those ends, its error grows to 1e-7.
double acos(double x);

}  // namespace ifsfit::portable
