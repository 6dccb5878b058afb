package io.hdfslbm.plan;

import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.planner.Instance;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PlanFileTest {
  @Test
  void opensVersionOneWhole() {
    assertThat(PlanFile.read(Path.of("src/test/resources/formats/plan-1.json")))
        .isEqualTo(
            new Plan(
                "BP-1",
                List.of(
                    new PlannedMove(
                        "/café", 16386, -9223372036854775792L, 0, "a", null, "c", 1048576, 2.0))));
  }

  @Test
  void readsBackWhatItWroteAndLeavesNoDraft(@TempDir Path folder) throws IOException {
    Proposal proposal = Instance.mixed(new Random(1)).plan();

    PlanFile.write(Files.writeString(folder.resolve("plan"), "an older plan"), proposal);

    assertThat(proposal.plan().moves()).isNotEmpty();
    assertThat(PlanFile.read(folder.resolve("plan"))).isEqualTo(proposal.plan());
    assertThat(folder.toFile().list()).containsExactly("plan");
  }
}
