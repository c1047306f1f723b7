#include "search/collage/linear_system.hpp"

#include <Eigen/Cholesky>

namespace ifsfit::collage {

std::vector<double> solve_symmetric(const std::vector<double>& matrix,
                                    const std::vector<double>& right) {
  const auto size = static_cast<Eigen::Index>(right.size());
  const Eigen::LDLT<Eigen::MatrixXd> factors(Eigen::MatrixXd::Map(matrix.data(), size, size));
  const Eigen::VectorXd solution = factors.solve(Eigen::VectorXd::Map(right.data(), size));
  return {solution.data(), solution.data() + size};
}

}  // namespace ifsfit::collage
