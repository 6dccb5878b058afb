package io.hdfslbm.config;

import static io.hdfslbm.testing.Manual.matches;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import io.hdfslbm.ExitCode;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.Manual;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Holds the manual and conf-examples to the code. {@link SettingsTest} does so for lbm-default.xml.
 */
class DocumentsTest {
  private static final Set<String> KEYS =
      Keys.ALL.stream().map(Setting::key).collect(Collectors.toSet());

  /** Flags of other programs that the documents quote. */
  private static final Set<String> FOREIGN =
      Set.of("--now", "--daemon", "--trace", "--release", "--name", "--data-urlencode");

  @Test
  void theReferenceHasEverySettingWithItsDefaultAndMeaning() throws IOException {
    assertThat(Path.of("docs/settings.md"))
        .as("run mvn test-compile exec:java@settings-page")
        .hasContent(SettingsReference.markdown());
    assertThat(
            Files.readAllLines(Path.of("docs/settings.md")).stream()
                .filter(line -> line.startsWith("| `")))
        .containsExactlyElementsOf(
            Keys.ALL.stream()
                .map(
                    setting ->
                        "| `"
                            + setting.name()
                            + "` | "
                            + (setting.defaultValue().isEmpty()
                                ? ""
                                : "`" + setting.defaultValue() + "`")
                            + " | "
                            + setting.meaning().replace("*", "\\*")
                            + " |")
                .toList());
  }

  @Test
  void everyKeyAndFlagThatIsNamedExists() throws IOException {
    String help = Cli.run("--help").out();
    Set<String> flags = new HashSet<>(FOREIGN);
    flags.addAll(matches("--[a-z][a-z-]+", help));
    for (String command :
        matches("(?m)(?<=^  )[a-z]+(?= )", help.substring(help.indexOf("Commands:")))) {
      flags.addAll(matches("--[a-z][a-z-]+", Cli.run("help", command).assertOk().out()));
    }
    for (Path document : Manual.documents(Path.of(""))) {
      String text = Files.readString(document);
      assertThat(KEYS)
          .as(document.toString())
          .containsAll(matches("dfs\\.lbm\\.[a-z][a-z-]+", text));
      assertThat(flags)
          .as(document.toString())
          .containsAll(matches("(?<![\\w-])--[a-z][a-z-]+", text));
    }
  }

  @Test
  void everyLinkLeadsToAFileAndItsHeading() throws IOException {
    Manual.assertLinksWork(Path.of(""));
  }

  @ParameterizedTest
  @ValueSource(strings = {"hdfs-site.xml", "secure-site.xml"})
  void anExampleHasOnlyValidSettingsAndKeysThatHadoopKnows(String name) throws Exception {
    Configuration example = new Configuration(false);
    example.addResource(Path.of("conf-examples", name).toUri().toURL());
    Map<String, String> ours = example.getValByRegex("^dfs\\.lbm\\.");
    Set<String> hadoops = new HashSet<>(example.getValByRegex("^(?!dfs\\.lbm\\.)").keySet());
    for (String defaults : List.of("/core-default.xml", "/hdfs-default.xml")) {
      hadoops.removeAll(
          matches(
              "(?<=<name>)[^<]+",
              new String(getClass().getResourceAsStream(defaults).readAllBytes(), UTF_8)));
    }

    assertThat(ours).isNotEmpty();
    assertThat(new Settings(ours).unknownKeys()).isEmpty();
    assertThat(hadoops).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"hdfs-lbm.service", "hdfs-lbm.cron"})
  void anExamplesCommandIsAcceptedUpToItsMissingLog(String name) throws IOException {
    String command =
        matches("(?<=bin/hdfs-lbm )[^>\\n]+", Files.readString(Path.of("conf-examples", name)))
            .get(0);

    Cli.run(
            Splitter.on(' ')
                .omitEmptyStrings()
                .splitToList(command.replace("'", "").replace("/var/log", "/no/such"))
                .toArray())
        .assertFails(ExitCode.BAD_INPUT, "No audit log found at /no/such");
  }
}
