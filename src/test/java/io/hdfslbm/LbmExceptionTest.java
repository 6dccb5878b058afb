package io.hdfslbm;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.UnknownHostException;
import java.nio.file.NoSuchFileException;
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
}
