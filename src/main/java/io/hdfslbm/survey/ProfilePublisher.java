package io.hdfslbm.survey;

import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.planner.PlanningInput;
import io.hdfslbm.profile.LoadProfile;
import io.hdfslbm.profile.ProfileFile;
import io.hdfslbm.profile.UnusableProfileException;
import io.hdfslbm.state.StateStore;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;

/**
 * Publishes the load profile. It needs no lock, and may run beside the Balancer. Each method
 * returns the path.
 */
public record ProfilePublisher(StateStore state, RunContext context) {
  public String publish(PlanningInput input) throws IOException {
    return publish(input.profile());
  }

  /**
   * Adds the groups that have just moved to the published profile's hottest. The Balancer knows a
   * group by its holders, and would otherwise be free to move them until the next profile.
   */
  public String publishAsHot(PlanningInput input, List<PlannedMove> moves) throws IOException {
    PlanningInput after = input.after(moves);
    LoadProfile published;
    try (InputStream in = state.open(context.get(Keys.PROFILE_PATH))) {
      published = ProfileFile.parse(in.readNBytes(ProfileFile.MAX_BYTES));
    } catch (FileNotFoundException | UnusableProfileException none) {
      published = after.profile();
    }
    Set<Long> moved = moves.stream().map(PlannedMove::group).collect(Collectors.toSet());
    int[] keys =
        after.workload().files().stream()
            .flatMap(file -> file.file().groups().stream())
            .filter(group -> moved.contains(group.id()))
            .mapToInt(
                group -> LoadProfile.keyOfGroup(group.blocks().stream().map(InternalBlock::node)))
            .toArray();
    return publish(published.withHottest(keys));
  }

  /** Whatever goes wrong here, the admin must still learn what became of the moves. */
  public Optional<String> attempt(Callable<String> publishing) {
    try {
      return Optional.of(publishing.call());
    } catch (Exception | OutOfMemoryError e) {
      context.progress().warn("the load profile was not published", e);
      return Optional.empty();
    }
  }

  private String publish(LoadProfile profile) throws IOException {
    byte[] bytes = ProfileFile.toBytes(profile);
    String path = context.get(Keys.PROFILE_PATH);
    state.replace(path, out -> out.write(bytes));
    return path;
  }
}
