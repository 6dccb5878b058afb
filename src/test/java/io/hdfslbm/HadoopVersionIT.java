package io.hdfslbm;

import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.cli.Main;
import org.apache.hadoop.util.VersionInfo;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Keeps a run against another Hadoop from passing on the wrong Hadoop, or on loose classes. */
@Tag("hadoop-behaviour")
class HadoopVersionIT {
  @Test
  void theBuiltJarRunsOnTheHadoopThatWasAskedFor() {
    assertThat(VersionInfo.getVersion()).isEqualTo(System.getProperty("hadoop.version"));
    assertThat(Main.class.getProtectionDomain().getCodeSource().getLocation().getPath())
        .endsWith("/hdfs-lbm.jar");
  }
}
