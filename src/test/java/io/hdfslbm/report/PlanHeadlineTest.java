package io.hdfslbm.report;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlanHeadlineTest {
  @ParameterizedTest
  @CsvSource({"1.44,0,1.4", "1.46,0,1.46", "1.499,0,1.49", "1.5,1,1.5"})
  void aLoadThatIsNotHotIsNeverShownAsTheFigureThatIs(double overMean, int hot, String shown) {
    assertThat(PlanHeadline.heat("DataNode", hot, 9, "dn", overMean))
        .contains("has " + shown + " times");
  }
}
