package io.hdfslbm.round;

import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.audit.parse.BlockRead;
import io.hdfslbm.demand.Demand;
import io.hdfslbm.demand.Series;
import io.hdfslbm.demand.Traffic;
import io.hdfslbm.metrics.CounterSource;
import io.hdfslbm.metrics.Sample;
import io.hdfslbm.metrics.SpeedEstimate;
import io.hdfslbm.testing.FakeRounds;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class PlanningInputTest extends FakeRounds {
  /** Like live counters, it knows no speeds until it has been asked for samples. */
  private final class OneSlowNode implements CounterSource {
    private SpeedEstimate speeds = SpeedEstimate.EQUAL;

    @Override
    public List<Sample> samples() {
      speeds =
          new SpeedEstimate(
              Map.of("dn07", new SpeedEstimate.SlowNode(0.25, clock.instant(), false, 0)));
      return List.of();
    }

    @Override
    public SpeedEstimate speeds() {
      return speeds;
    }
  }

  @Test
  void aPlanFromAClientTraceKnowsTheEstimatedSpeeds() throws IOException {
    counters = new OneSlowNode();
    Demand traced =
        new Demand(
            demand().window(),
            demand().files(),
            0,
            Map.of(
                new BlockRead.Replica("BP-1", 0, "dn00"),
                new Traffic(Series.of(5, 5), Series.of(1000, 1000))));

    assertThat(runner().survey().lookUp(traced).cluster().nodes().get("dn07").speed())
        .isEqualTo(0.25);
  }
}
