package io.hdfslbm.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.hdfslbm.ExitCode;
import io.hdfslbm.Stop;
import io.hdfslbm.cli.WithPeriods;
import io.hdfslbm.config.Periods;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.Arrays;

/** How one command ended. */
public record Cli(int exit, String out, String err) {
  /** The DataNodes of a test cluster answer from a cache for a second. */
  public static final Periods SHORT =
      new Periods(Duration.ofMillis(1200), Duration.ofSeconds(3), Duration.ofSeconds(4));

  /** Runs it in this JVM. */
  public static Cli run(Object... args) {
    return runWith(Periods.USUAL, args);
  }

  public static Cli runWith(Periods periods, Object... args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int exit =
        WithPeriods.run(
            new PrintWriter(out),
            new PrintWriter(err),
            new Stop(),
            periods,
            Arrays.stream(args).map(Object::toString).toArray(String[]::new));
    return new Cli(exit, out.toString(), err.toString());
  }

  public Cli assertOk() {
    assertThat(exit).as(toString()).isZero();
    return this;
  }

  /** Checks the code, the words, and that no stack trace was shown. */
  public Cli assertFails(ExitCode code, String... words) {
    assertThat(exit).as(toString()).isEqualTo(code.number());
    Arrays.stream(words).forEach(assertThat(err)::contains);
    assertThat(err).doesNotContain("Exception").doesNotContainPattern("\\sat \\S+\\(");
    return this;
  }

  public JsonNode json() throws IOException {
    return new ObjectMapper().readTree(out);
  }
}
