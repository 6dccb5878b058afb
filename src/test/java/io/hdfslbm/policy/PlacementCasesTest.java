package io.hdfslbm.policy;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** The table of {@link PlacementBenchmark}, from fewer trials. They are seeded. */
@Tag("long")
class PlacementCasesTest {
  /** A case gets as many trials as place this many files. */
  private static final int FILES = 3000;

  @ParameterizedTest
  @FieldSource({"io.hdfslbm.policy.PlacementCase#USUAL", "io.hdfslbm.policy.PlacementCase#OTHERS"})
  void theHottestNodeIsCoolerThanWithStockHdfs(PlacementCase each, @TempDir Path folder)
      throws IOException {
    assertThat(each.ratio(FILES, folder.resolve("profile"))).isLessThanOrEqualTo(each.atMost());
  }
}
