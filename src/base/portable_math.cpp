#include "base/portable_math.hpp"

#include <cmath>
#include <numbers>

namespace popnetcod {

double portable_log(double x) {
  int exponent = 0;
  double fraction = std::frexp(x, &exponent);
  if (fraction < std::numbers::sqrt2 / 2) {
    fraction *= 2;
    --exponent;
  }
  // log f = 2 (z + z^3/3 + z^5/5 + ...), where |z| < 0.18.
  const double z = (fraction - 1) / (fraction + 1);
  double series = 0;
  for (int n = 23; n >= 1; n -= 2) series = series * z * z + 1.0 / n;
  return 2 * z * series + exponent * std::numbers::ln2;
}

double portable_exp(double x) {
  if (x < -700) return 0;
  const double halvings = std::floor(x / std::numbers::ln2 + 0.5);
  const double rest = x - halvings * std::numbers::ln2;
  double series = 1;
  for (int n = 14; n >= 1; --n) series = 1 + series * rest * (1.0 / n);
  return std::ldexp(series, static_cast<int>(halvings));
}

double portable_pow(double base, double exponent) {
  if (exponent == 0) return 1;
  return base == 0 ? 0 : portable_exp(exponent * portable_log(base));
}

}  // namespace popnetcod
