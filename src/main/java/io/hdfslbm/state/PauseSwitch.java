package io.hdfslbm.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.Maps;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.security.UserGroupInformation;

/**
 * The switch that holds back daemons, {@code run} and {@code apply}. It is an empty file with a
 * note in an attribute, so it works whatever state the DataNodes are in.
 */
public record PauseSwitch(DistributedFileSystem fs) {
  private static final Path FILE = new Path(StateFolder.ROOT, "paused");
  private static final String NOTE = "user.note";
  private static final String FAULT = "user.fault";

  public void begin(String reason) throws IOException {
    new StateFolder(fs).prepare();
    if (!fs.exists(FILE)) {
      fs.createFile(FILE).replicate().overwrite(true).build().close();
    }
    String note =
        "by "
            + UserGroupInformation.getCurrentUser().getShortUserName()
            + " on "
            + ThisProcess.HOST
            + (reason.isBlank() ? "" : ": " + reason);
    fs.setXAttr(FILE, NOTE, note.getBytes(UTF_8));
  }

  /** An admin's own note is kept. */
  void halt(String problem, String remedy) throws IOException {
    if (!fs.exists(FILE)) {
      begin(problem.replaceFirst("\\.$", ""));
    }
    fs.setXAttr(FILE, FAULT, (problem + "\n" + remedy).getBytes(UTF_8));
  }

  public void end() throws IOException {
    fs.delete(FILE, false);
  }

  public Optional<PauseNotice> notice() throws IOException {
    try {
      Instant since = Instant.ofEpochMilli(fs.getFileStatus(FILE).getModificationTime());
      Map<String, String> words =
          Maps.transformValues(
              fs.getXAttrs(FILE), value -> value == null ? "" : new String(value, UTF_8));
      return Optional.of(
          new PauseNotice(
              since, words.getOrDefault(NOTE, "by hand"), Optional.ofNullable(words.get(FAULT))));
    } catch (FileNotFoundException notPaused) {
      return Optional.empty();
    }
  }
}
