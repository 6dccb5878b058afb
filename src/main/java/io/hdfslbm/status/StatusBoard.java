package io.hdfslbm.status;

import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import io.hdfslbm.io.JsonOutput;
import io.hdfslbm.state.StateStore;
import java.io.ByteArrayInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;

/** Where each daemon posts its status, so that {@code status} works from any host. */
public final class StatusBoard {

  private static final String FOLDER = "daemons";
  private static final Duration KEPT = Duration.ofDays(1);

  private final StateStore state;
  private final String name = FOLDER + "/" + UUID.randomUUID() + ".json";
  private boolean withdrawn;

  public StatusBoard(StateStore state) {
    this.state = state;
  }

  /** The latest first. */
  public static List<DaemonStatus> read(StateStore state, Progress progress) throws IOException {
    List<DaemonStatus> daemons = new ArrayList<>();
    for (StateStore.Entry file : state.list(FOLDER)) {
      try (InputStream in = state.open(file.name())) {
        byte[] content = in.readAllBytes();
        daemons.add(
            DaemonStatus.read(
                StateStore.pathOf(file.name()), () -> new ByteArrayInputStream(content)));
      } catch (FileNotFoundException justStopped) {
        // It took its status with it.
      } catch (IOException | LbmException e) {
        progress.warn("a daemon's status could not be read", e);
      }
    }
    daemons.sort(Comparator.comparing(DaemonStatus::updated).reversed());
    return daemons;
  }

  public synchronized void post(DaemonStatus status) throws IOException {
    if (!withdrawn) {
      state.replace(name, out -> out.write(JsonOutput.line(status.toJson())));
    }
  }

  /** Removes what crashed daemons left long ago. */
  public void tidy(Instant now) throws IOException {
    for (StateStore.Entry file : state.list(FOLDER)) {
      if (file.modified().plus(KEPT).isBefore(now)) {
        state.delete(file.name());
      }
    }
    state.sweep(FOLDER, now);
  }

  public synchronized void withdraw() throws IOException {
    withdrawn = true;
    state.delete(name);
  }
}
