#include "ifsfit/contour/codec.hpp"

#include <set>

#include "contour/draw.hpp"
#include "contour/encode.hpp"
#include "contour/file.hpp"
#include "contour/trace.hpp"
#include "ifsfit/base/error.hpp"
#include "ifsfit/base/settings.hpp"
#include "image/retarget.hpp"

namespace ifsfit {
namespace {

struct EncodingCancelled {};

void require_between(const char* name, double value, double low, double high) {
  Setting::real(name, low, low, high, "").checked(value);
}

contour::ShapeSet traced(const std::vector<NamedShape>& shapes, bool invert) {
  if (shapes.empty()) throw InputError("there is no shape to encode");
  contour::ShapeSet set;
  std::set<std::string> names;
  for (const auto& [name, picture] : shapes) {
    if (!names.insert(name).second) throw InputError("two shapes are named " + name);
    require_consistent(picture);
    contour::add_shape(set, name, picture, invert);
  }
  return set;
}

}  // namespace

std::optional<Bytes> encode_contours(const std::vector<NamedShape>& shapes,
                                     const ContourEncodeOptions& options) {
  require_between("the segment", options.segment, 2, contour::kMaxSegment);
  require_between("the stride", options.stride, 1, contour::kMaxStride);
  require_between("the linearity", options.linearity, 0, 1e6);
  require_between("the largest error", options.max_error.value_or(0), 0, 1e4);
  require_between("the price of a bit", options.bit_price.value_or(0), 0, 1e4);
  const auto after_round = [&](double share) {
    if (options.on_progress) options.on_progress(share);
    if (options.cancelled && options.cancelled()) throw EncodingCancelled();
  };
  try {
    return contour::file_bytes(
        contour::encode(traced(shapes, options.invert), {.segment = options.segment,
                                                         .stride = options.stride,
                                                         .linearity = options.linearity,
                                                         .max_error = options.max_error,
                                                         .bit_price = options.bit_price,
                                                         .after_round = after_round}));
  } catch (const EncodingCancelled&) {
    return {};
  }
}

std::optional<std::vector<DecodedShape>> decode_contours(std::string_view bytes,
                                                         const ContourDecodeOptions& options) {
  require_between("the scale", options.scale, 0.001, 1000);
  require_between("the angle", options.degrees, -1e6, 1e6);
  const int iterations = options.iterations.value_or(contour::default_iterations(options.scale));
  require_between("the iterations", iterations, 0, 100);
  const contour::ContourCode code = contour::parse_contour_file(bytes);
  const std::vector<int> chosen = contour::shapes_named(options.shapes, code.shapes);
  const contour::View view{options.scale, options.degrees};
  contour::Decoder decoder(code, view, chosen);
  decoder.advance(iterations);

  std::vector<DecodedShape> decoded;
  for (const int shape : chosen) {
    if (options.cancelled && options.cancelled()) return {};
    const Size size = contour::viewed_size(code.shapes[shape].size, view);
    const auto outlines = decoder.outlines_of(shape);
    decoded.push_back({code.shapes[shape].name,
                       {outlines.begin(), outlines.end()},
                       contour::draw_filled(outlines, size, view.scale),
                       contour::draw_svg(outlines, size, view.scale)});
    if (options.on_progress) options.on_progress(1.0 * decoded.size() / chosen.size());
  }
  return decoded;
}

}  // namespace ifsfit
