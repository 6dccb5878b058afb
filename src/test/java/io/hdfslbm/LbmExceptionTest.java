package io.hdfslbm;

import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.testing.Cli;
import java.net.URI;
import java.net.UnknownHostException;
import java.nio.file.NoSuchFileException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.junit.jupiter.api.Test;

class LbmExceptionTest {
  @Test
  void theGistNamesTheCauseWhereTheMessageHasOnlyAName() {
    assertThat(LbmException.gist(new UnknownHostException("dn0"))).isEqualTo("unknown host");
    assertThat(LbmException.gist(new NoSuchFileException("/a")))
        .isEqualTo("no such file or folder");
  }

  @Test
  void namesOldHadoopJarsOnANewJava() {
    assertThat(LbmException.from(new UnsupportedOperationException("getSubject is not supported")))
        .hasMessageContainingAll("do not run on Java", "HDFS_LBM_JARS=bundled");
  }

  /** Hadoop builds the file system by reflection, which is where a missing class shows. */
  public static final class BrokenFileSystem extends DistributedFileSystem {
    @Override
    public void initialize(URI uri, Configuration conf) {
      throw new NoClassDefFoundError("com/example/Missing");
    }
  }

  @Test
  void namesJarsThatDoNotFitTogetherAndDoesNotBlameTheNameNode() {
    Cli.run(
            "status",
            "-fs",
            "hdfs://unused.invalid:1",
            "-Dfs.hdfs.impl=" + BrokenFileSystem.class.getName(),
            "-Ddfs.lbm.namenode-timeout=5s")
        .assertFails(
            ExitCode.BAD_INPUT,
            "do not fit together",
            "com/example/Missing",
            "HDFS_LBM_JARS=bundled");
  }
}
