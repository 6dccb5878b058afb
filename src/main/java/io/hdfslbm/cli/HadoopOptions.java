package io.hdfslbm.cli;

import com.google.common.base.Strings;
import com.google.common.base.Throwables;
import io.hdfslbm.LbmException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.security.UserGroupInformation;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Hadoop's generic options. */
final class HadoopOptions {
  @Option(
      names = {"-fs", "--fs"},
      order = 900,
      paramLabel = "URI",
      description = "The NameNode or nameservice. Default: fs.defaultFS from HADOOP_CONF_DIR.")
  private @Nullable String fs;

  @Option(
      names = {"-conf", "--conf"},
      order = 901,
      paramLabel = "FILE",
      description = "A Hadoop configuration file.")
  private List<Path> files = new ArrayList<>();

  @Option(
      names = "-D",
      order = 902,
      paramLabel = "KEY=VALUE",
      description = "A Hadoop property. Each tuning option --NAME is also the key dfs.lbm.NAME.")
  private Map<String, String> properties = new LinkedHashMap<>();

  Configuration configuration() {
    Configuration conf = new HdfsConfiguration();
    try {
      for (Path file : files) {
        // Hadoop would pass over a missing file in silence.
        if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
          throw LbmException.badInput(
              "Cannot read the configuration file " + file + ".", "Check the path given to -conf.");
        }
        conf.addResource(file.toUri().toURL());
      }
      properties.forEach((key, value) -> conf.set(key, value, "the command line"));
      if (fs != null) {
        conf.set(
            FileSystem.FS_DEFAULT_NAME_KEY,
            fs.contains("/") ? fs : "hdfs://" + fs,
            "the command line");
      }
      conf.size(); // Parses the files now, while a failure can still be blamed on them.
      // It is slow to start, and finds the default configuration by itself if it is needed.
      if (!files.isEmpty() || !properties.isEmpty()) {
        UserGroupInformation.setConfiguration(conf);
      }
    } catch (LbmException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      String cause =
          Strings.nullToEmpty(Throwables.getRootCause(e).getMessage()).replaceAll("\\s+", " ");
      throw LbmException.badInput(
              "Cannot load the Hadoop configuration: " + cause,
              "Correct it in HADOOP_CONF_DIR, or in what was given to -conf or -D.")
          .causedBy(e);
    }
    return conf;
  }
}
