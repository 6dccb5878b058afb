package io.hdfslbm.load;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.RS_6_3;
import static io.hdfslbm.testing.Clusters.file;
import static io.hdfslbm.testing.Clusters.group;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import com.google.common.primitives.Doubles;
import io.hdfslbm.audit.parse.AuditEvent;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.reads.FileReads;
import io.hdfslbm.reads.ReadHistory;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ReaderKindTest {
  private static final int[] NINE = {0, 1, 2, 3, 4, 5, 6, 7, 8};
  private static final ReadCost BYTES_ONLY =
      ReadCost.from(Settings.defaults().with(Keys.SEEK_COST, "0"));

  @ParameterizedTest
  @CsvSource({
    "/t/part-00001-b8c19501-cd10-c000.snappy.parquet,true,PARQUET",
    "/t/a_data.0.PARQ,false,PARQUET",
    "/t/x.zlib.orc,true,ORC",
    "/t/000012_0,false,COLUMNAR",
    "/t/000000_0_copy_3,false,COLUMNAR",
    "/t/delta_1_1/bucket_00000,false,COLUMNAR",
    "/t/part-00001-b8c19501-cd10-c000,false,COLUMNAR",
    "/t/20260101_101112_00007_abcde_9f1c,false,COLUMNAR",
    "/t/day=1/x,false,COLUMNAR",
    "/t/000012_0,true,SCAN",
    "/t/000012_0.gz,false,SPLIT",
    "/t/day=1/x.csv,false,SPLIT",
    "/t/part-00001,false,SPLIT",
    "/a.tar,true,SCAN"
  })
  void goesByTheNameAndByWhetherOpensComeInPairs(String path, boolean singly, ReaderKind kind) {
    assertThat(ReaderKind.of(file(path, group(1, RS_6_3, MIB, NINE)), singly)).isEqualTo(kind);
  }

  @ParameterizedTest
  @CsvSource({"1,0", "1048576,0", "1048577,1", "6291456,5", "26000000,0", "29000000,3"})
  void aParquetOpenCostsMostOnTheBlockWithTheLastByte(long length, int index) {
    double[] costs =
        ReaderKind.PARQUET.of(
            file("/f", group(1, RS_6_3, length, NINE)), 0, ReadCost.from(Settings.defaults()));

    assertThat(costs[index]).isEqualTo(Doubles.max(costs)).isGreaterThan(MIB);
  }

  @Test
  void anOrcFileIsSoughtAtItsTwoEndsAndNowhereBetween() {
    HdfsFile file =
        file(
            "/f",
            group(1, RS_6_3, 600 * MIB, NINE),
            group(2, RS_6_3, 600 * MIB, NINE),
            group(3, RS_6_3, 9 * MIB, NINE));
    ReadCost cost = ReadCost.from(Settings.defaults());

    assertThat(ReaderKind.ORC.of(file, 0, cost)[0] - ReaderKind.ORC.of(file, 0, cost)[1])
        .isGreaterThan(MIB);
    assertThat(ReaderKind.ORC.of(file, 1, cost)).containsOnly(ReaderKind.ORC.of(file, 0, cost)[1]);
    assertThat(ReaderKind.ORC.of(file, 2, cost)[2] - ReaderKind.ORC.of(file, 2, cost)[1])
        .isGreaterThan(MIB);
  }

  @ParameterizedTest
  @CsvSource({"SCAN,1", "SPLIT,1", "SCAN,128"})
  void theTwelveOpensOfOneScanOf24GroupsAddUpToTheFile(ReaderKind kind, long blockMib) {
    HdfsFile file =
        file(
            "/f",
            IntStream.range(0, 24)
                .mapToObj(i -> group(i, RS_6_3, 6 * blockMib * MIB, NINE))
                .toArray(BlockGroup[]::new));

    assertThat(
            12
                * IntStream.range(0, 24)
                    .mapToDouble(group -> Arrays.stream(kind.of(file, group, BYTES_ONLY)).sum())
                    .sum())
        .isCloseTo((double) file.length(), within(1.0));
  }

  @ParameterizedTest
  @EnumSource
  void anExplicitBytesPerOpenPricesEveryKindAlike(ReaderKind kind) {
    ReadCost cost = ReadCost.from(Settings.defaults().with(Keys.BYTES_PER_OPEN, "12m"));

    assertThat(kind.of(file("/f", group(1, RS_6_3, 24 * MIB, NINE)), 0, cost))
        .containsOnly(3.0 * MIB);
  }

  @Test
  void theHistoryTellsPairsOfOpensFromSingleOnes() {
    ReadHistory history = ReadHistory.ofWindow(Settings.defaults());
    for (long millis = 0; millis < 20_000; millis += 1000) {
      history.accept(AuditEvent.of(millis, AuditEvent.Kind.OPEN, "u", "/paired", ""));
      history.accept(AuditEvent.of(millis + 5, AuditEvent.Kind.OPEN, "u", "/single", ""));
      history.accept(AuditEvent.of(millis + 20, AuditEvent.Kind.OPEN, "u", "/paired", ""));
    }
    ReadHistory restored = ReadHistory.ofWindow(Settings.defaults());
    restored.restore(history.lastWindow(), Long.MIN_VALUE);

    assertThat(restored.lastWindow().files())
        .extracting(FileReads::path, FileReads::openedSingly)
        .containsExactly(tuple("/paired", false), tuple("/single", true));
  }
}
