#include "image/clustering.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "image/partition.hpp"

namespace ifsfit {
namespace {

/// Colours are clustered in bins of 5 bits a channel, which bounds the work on noisy pictures.
constexpr int kBins = 1 << 15;
int bin_of(Color color) {
  return (color.red >> 3) << 10 | (color.green >> 3) << 5 | color.blue >> 3;
}

/// The paper tries up to 9 clusters, and a code rarely has more than 10 maps.
constexpr int kMostAutomaticClusters = 12;

struct Histogram {
  std::vector<Shade> shades;        ///< Each bin that has pixels, as its commonest colour.
  std::vector<std::int64_t> peaks;  ///< The pixels of exactly that colour.
};

Histogram histogram_of(std::span<const Color> pixels, std::span<const std::uint8_t> labels) {
  std::unordered_map<int, std::int64_t> counts;
  std::vector<Shade> bins(kBins);
  std::vector<std::int64_t> peaks(kBins);
  for (std::size_t at = 0; at < pixels.size(); ++at) {
    if (labels[at] == 0) continue;
    const Color color = pixels[at];
    const int bin = bin_of(color);
    ++bins[bin].pixels;
    if (++counts[color.red << 16 | color.green << 8 | color.blue] > peaks[bin]) {
      ++peaks[bin];
      bins[bin].color = color;
    }
  }
  Histogram histogram;
  for (int bin = 0; bin < kBins; ++bin) {
    if (bins[bin].pixels == 0) continue;
    histogram.shades.push_back(bins[bin]);
    histogram.peaks.push_back(peaks[bin]);
  }
  return histogram;
}

struct Cluster {
  Shade dominant;  ///< With the pixels of the whole cluster.
  std::int64_t peak = 0;
};

std::vector<Cluster> clusters_of(const Histogram& histogram, const Partition& partition) {
  std::vector<Cluster> clusters(*std::ranges::max_element(partition) + 1);
  for (std::size_t i = 0; i < partition.size(); ++i) {
    Cluster& cluster = clusters[partition[i]];
    cluster.dominant.pixels += histogram.shades[i].pixels;
    if (histogram.peaks[i] > cluster.peak) {
      cluster.peak = histogram.peaks[i];
      cluster.dominant.color = histogram.shades[i].color;
    }
  }
  return clusters;
}

/// Whether next to no pixel is visibly off its cluster's colour. A thin stem must still count.
bool fits(const Histogram& histogram, const Partition& partition) {
  constexpr double kVisible = 40;
  // In a picture of a few flat colours there is no noise, and the smallest counts too.
  const bool is_flat = histogram.shades.size() <= kMostAutomaticClusters &&
                       std::ranges::equal(histogram.shades, histogram.peaks, {}, &Shade::pixels);
  const double stray_share = is_flat ? 0 : 0.0005;
  const std::vector<Cluster> clusters = clusters_of(histogram, partition);
  double all = 0;
  double strays = 0;
  for (std::size_t i = 0; i < partition.size(); ++i) {
    const Shade& shade = histogram.shades[i];
    const Rgb dominant = to_rgb(clusters[partition[i]].dominant.color);
    all += static_cast<double>(shade.pixels);
    if (squared_distance(shade.color, dominant) > kVisible * kVisible) {
      strays += static_cast<double>(shade.pixels);
    }
  }
  return strays <= stray_share * all;
}

}  // namespace

std::vector<Color> cluster_colors(std::span<const Color> pixels, std::span<std::uint8_t> labels,
                                  Clustering clustering, int count) {
  const Histogram histogram = histogram_of(pixels, labels);
  const auto split = clustering == Clustering::kOtsu ? otsu_partition : k_means_partition;
  Partition partition = split(histogram.shades, std::max(count, 1));
  for (int tried = 2; count == 0 && tried <= kMostAutomaticClusters && !fits(histogram, partition);
       ++tried) {
    partition = split(histogram.shades, tried);
  }

  const std::vector<Cluster> clusters = clusters_of(histogram, partition);
  std::vector<int> by_size(clusters.size());
  std::iota(by_size.begin(), by_size.end(), 0);
  std::ranges::stable_sort(by_size, {}, [&](int i) { return -clusters[i].dominant.pixels; });
  std::vector<Color> palette;
  std::vector<std::uint8_t> label_of_cluster(clusters.size());
  for (const int i : by_size) {
    if (clusters[i].dominant.pixels == 0) break;
    palette.push_back(clusters[i].dominant.color);
    label_of_cluster[i] = palette.size();
  }

  std::vector<std::uint8_t> label_of_bin(kBins);
  for (std::size_t i = 0; i < partition.size(); ++i) {
    label_of_bin[bin_of(histogram.shades[i].color)] = label_of_cluster[partition[i]];
  }
  for (std::size_t at = 0; at < pixels.size(); ++at) {
    if (labels[at] != 0) labels[at] = label_of_bin[bin_of(pixels[at])];
  }
  return palette;
}

Picture draw_clusters(const Target& target) {
  Picture picture = Picture::filled(target.picture.size, target.background);
  std::ranges::transform(target.labels, picture.pixels.begin(), [&](std::uint8_t label) {
    return label == 0 ? target.background : target.palette[label - 1];
  });
  return picture;
}

}  // namespace ifsfit
