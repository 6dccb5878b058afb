package io.hdfslbm.demo;

import io.hdfslbm.Units;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** Files of random bytes, and their popularity. */
final class Dataset {

  /** One file, and its share of all reads. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy for each read.
  record File(String path, byte[] content, double share) {}

  private final List<File> files = new ArrayList<>();

  /**
   * Takes their sizes. The nth file is read in proportion to one over n to the power of the skew.
   */
  Dataset(List<Integer> kibibytes, double skew, Random random) {
    double weights =
        IntStream.rangeClosed(1, kibibytes.size()).mapToDouble(rank -> Math.pow(rank, -skew)).sum();
    for (int rank = 1; rank <= kibibytes.size(); rank++) {
      byte[] content = new byte[1024 * kibibytes.get(rank - 1)];
      random.nextBytes(content);
      files.add(
          new File(
              Units.format("/demo/part-%03d", rank), content, Math.pow(rank, -skew) / weights));
    }
  }

  List<File> files() {
    return files;
  }

  List<String> paths() {
    return files.stream().map(File::path).toList();
  }

  /** Takes a number from 0 to 1. */
  File fileAt(double place) {
    double left = place;
    for (File file : files) {
      left -= file.share;
      if (left < 0) {
        return file;
      }
    }
    return files.get(files.size() - 1);
  }
}
