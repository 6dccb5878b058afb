package io.hdfslbm.demo;

import io.hdfslbm.Units;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * The demo's files and their popularity. They stand for the output of one ingest job: mostly small,
 * and all written from one DataNode's host, which stock HDFS then makes the first holder of each.
 */
final class Dataset {
  static final String EC_POLICY = "RS-6-3-1024k";

  /** Most popular first, as pairs of a count and a size in KiB. The last has two block groups. */
  private static final int[][] SIZES = {
    {24, 128}, {24, 256}, {8, 512}, {2, 2560}, {1, 6144}, {1, 13 * 1024}
  };

  private static final double GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

  /** One file, and its share of all reads. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy for each read.
  record File(String path, byte[] content, double share) {}

  private final List<File> files = new ArrayList<>();

  /** The same with n to the power of the skew. */
  Dataset(List<Integer> kibibytes, double skew, Random random) {
    double weights =
        IntStream.rangeClosed(1, kibibytes.size()).mapToDouble(rank -> Math.pow(rank, -skew)).sum();
    for (int rank = 1; rank <= kibibytes.size(); rank++) {
      byte[] content = new byte[1024 * kibibytes.get(rank - 1)];
      random.nextBytes(content);
      files.add(
          new File(
              Units.format("/demo/part-%02d", rank), content, Math.pow(rank, -skew) / weights));
    }
  }

  static Dataset ofMixedSizes(Random random) {
    return new Dataset(
        Arrays.stream(SIZES)
            .flatMap(pair -> Collections.nCopies(pair[0], pair[1]).stream())
            .toList(),
        1,
        random);
  }

  List<File> files() {
    return files;
  }

  List<String> paths() {
    return files.stream().map(File::path).toList();
  }

  void writeTo(EmbeddedCluster cluster, Random random) throws IOException {
    for (File file : files) {
      cluster.writeFromFirstHost(file.path, EC_POLICY, file.content, random);
    }
  }

  /**
   * The file of the nth read. Steps of the golden ratio give each file its share of any run of
   * reads, so the load does not depend on luck.
   */
  File fileOfRead(long n) {
    double left = n * GOLDEN_RATIO % 1;
    for (File file : files) {
      left -= file.share;
      if (left < 0) {
        return file;
      }
    }
    return files.get(files.size() - 1);
  }
}
