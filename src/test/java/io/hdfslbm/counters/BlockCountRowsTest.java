package io.hdfslbm.counters;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.base.Strings;
import com.google.common.primitives.ImmutableLongArray;
import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BlockCountRowsTest {
  private static final List<Sample> SAMPLES =
      List.of(
          new Sample("dn", 1000, 1, 10, 2, 1, 0, 0, 0, 0, 0, List.of()),
          new Sample("dn", 9000, 6, 60, 12, 6, 0, 0, 0, 0, 0, List.of()));
  private static final List<BlockCounts> COUNTS =
      List.of(
          new BlockCounts(
              "dn",
              500,
              9500,
              ImmutableLongArray.of(0, 4000, 8000, 9500),
              List.of(
                  new BlockCounts.Row(
                      "BP-1",
                      -9223372036854775791L,
                      "DS-a",
                      ImmutableLongArray.of(0, 2, 20, 1, 3, 30),
                      ImmutableLongArray.of()),
                  new BlockCounts.Row(
                      "",
                      0,
                      "=odd,\"disk\"",
                      ImmutableLongArray.of(1, 1, 10),
                      ImmutableLongArray.of()))));

  @TempDir Path folder;

  @Test
  void theFixtureOpensWhole() {
    Counters read =
        Counters.read(Path.of("src/test/resources/formats/metrics-plugin-1.csv"), Progress.NONE);

    assertThat(read.samples()).isEqualTo(SAMPLES);
    assertThat(read.blocks()).isEqualTo(COUNTS);
  }

  @Test
  void aRecordingKeepsTheTimesAndTheMemory() {
    List<Sample> samples =
        List.of(
            new Sample("dn", 1000, 1, 10, 2, 0, 0, 0, 70, 80, 1L << 36, List.of()), SAMPLES.get(1));
    List<BlockCounts> counts =
        List.of(
            new BlockCounts(
                "dn",
                500,
                9500,
                ImmutableLongArray.of(0, 4000),
                List.of(
                    new BlockCounts.Row(
                        "BP-1",
                        -16,
                        "DS-a",
                        ImmutableLongArray.of(0, 2, 20),
                        ImmutableLongArray.of(1, 9000)))));
    CountersCsv.write(folder.resolve("file"), samples, counts);

    Counters read = Counters.read(folder.resolve("file"), Progress.NONE);

    assertThat(read.samples()).isEqualTo(samples);
    assertThat(read.blocks()).isEqualTo(counts);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "0 2 20 1 3 30|0 2 20 2 3 30|do not fit their slots",
        "0 2 20 1 3 30|0 2 20 1 3|do not fit their slots",
        "0 2 20|0 -2 20|do not fit their slots",
        "8000 9500|3000 9500|do not fit their slots",
        "0 2 20|0 two 20|in row 5, the plugin's counts are not whole numbers",
        "2 500|3 500|missing or repeated",
        "blk_0||a second recording"
      })
  void damageIsRefusedByName(String whole, String damaged, String cause) throws IOException {
    Path file = folder.resolve("file");
    CountersCsv.write(file, SAMPLES, COUNTS);
    Files.writeString(
        file, Files.readString(file).replaceFirst(whole, Strings.nullToEmpty(damaged)));

    assertThatThrownBy(() -> Counters.read(file, Progress.NONE))
        .isInstanceOf(LbmException.class)
        .hasMessageContaining(cause);
  }
}
