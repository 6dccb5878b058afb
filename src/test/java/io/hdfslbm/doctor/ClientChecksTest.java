package io.hdfslbm.doctor;

import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClientChecksTest {
  @ParameterizedTest
  @CsvSource({
    "false, '', WARNING, OK",
    "false, 1m, WARNING, WARNING",
    "true, 1m, OK, OK",
    "true, 30s, OK, WARNING"
  })
  void hadoopsDefaultsAreWarnedOfAndTheExampleMendsThem(
      boolean withExample, String promise, Finding.Level pool, Finding.Level refresh)
      throws IOException {
    Configuration conf = new Configuration(false);
    if (withExample) {
      conf.addResource(Path.of("conf-examples/client-site.xml").toUri().toURL());
    }

    assertThat(
            new ClientChecks(conf, Settings.defaults().with(Keys.CLIENTS_REFRESH, promise)).run())
        .extracting(Finding::level)
        .containsExactly(pool, refresh);
  }

  @Test
  void aNodeThatDidNotAnswerIsNotSaidToLackThePlugin() {
    assertThat(CounterChecks.plugin(List.of(), 8, 8).detail())
        .startsWith("No DataNode has the plugin");
    assertThat(CounterChecks.plugin(List.of(), 0, 8).detail())
        .startsWith("8 of 8 DataNodes did not say");
  }
}
