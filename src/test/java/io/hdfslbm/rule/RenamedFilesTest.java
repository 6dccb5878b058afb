package io.hdfslbm.rule;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import com.google.common.collect.Iterables;
import io.hdfslbm.audit.parse.AuditEvent;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.Cautions;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.reads.ReadHistory;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Clusters;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * From audit events to the rules' answer. A step is a command and its paths, or a wait in minutes.
 */
class RenamedFilesTest {
  private Settings settings = Settings.defaults();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      create /a; open /a; rename /a /b                                   | /b       | was renamed
      rename /a /b                                                       | /b       | was renamed
      create /a; open /a; wait 9000; rename /a /b; wait 9000             | /b       | was renamed
      open /a; rename /a /b; rename /b /c; rename /c /d                  | /d       | was renamed
      open /a; rename /a /folder                                         | /folder/a | was renamed
      open /a; open /b; rename /a /folder; rename /b /folder             | /folder/a | was renamed
      open /t/a; rename /t /u                                            | /u/a     | was renamed
      rename /t /u                                                       | /u/t/a   | was renamed
      rename /t /u; rename /u/a /_tmp; rename /_tmp /v                   | /v       | was renamed
      create /a; rename /a /t; rename /t /u                              | /u/other | was renamed
      create /.tmp/a; open /.tmp/a; wait 5; open /.tmp/a; rename /.tmp/a /a | /a    | was renamed
      create /_live/a; open /_live/a; rename /_live /old                 | /old/a   | was renamed
      open /t/a; rename /t /u                                            | /u/.snapshot/s/a | was renamed
      rename /old /t; create /job/a; rename /job /t                      | /t/a     | was renamed
      open /t/a; create /job/a; rename /job /t; rename /t/a /b           | /b       | was renamed
      open /a; rename /a /b; create /a                                   | /a       | swapped
      open /a; create /_tmp; replace /_tmp /a                            | /a       | swapped
      open /a; trash /a; create /a                                       | /a       | swapped
      rename /live /old; create /new/a; rename /new /live                | /live/a  | swapped
      open /t/a; delete /t/a                                             | /t/.snapshot/s/a | swapped
      open /a; rename /a /b                                              | /.reserved/.inodes/7 | only by its inode
      wait 1                                                             | /user/u/.Trash/Current/a | in the trash
      wait 1                                                             | /t/_temporary/0/a | temporary name
      """)
  void aFileStaysWhileAStreamMayLookForItElsewhere(String steps, String path, String reason) {
    assertThat(refusal(steps, path))
        .hasValueSatisfying(
            rule -> {
              assertThat(rule.cause()).isEqualTo("renamed-files");
              assertThat(rule.reason()).contains(reason);
            });
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      create /in/a; rename /in/a /t/a; open /t/a                         | /t/a
      create /job/a; rename /job /t; open /t/a                           | /t/a
      create /t/_temporary/0/try/a; rename /t/_temporary/0/try /t/_temporary/0/task; rename /t/_temporary/0/task/a /t/a | /t/a
      rename /t/.hive-staging_1/-ext-10000 /t/day=1                      | /t/day=1/a
      rename /a._COPYING_ /a                                             | /a
      create /r/.tmp/cf/h; open /r/.tmp/cf/h; open /r/.tmp/cf/h; rename /r/.tmp/cf/h /r/cf/h | /r/cf/h
      open /r/cf/old; rename /r/cf/old /archive/old                      | /r/cf/h
      open /a; rename /a /folder                                         | /folder/other
      rename /t /u; create /u/new; open /u/new                           | /u/new
      open /a; rename /a /b; delete /b; create /b                        | /b
      open /a; delete /a; create /a                                      | /a
      open /a; rename /a /b; wait 10081                                  | /b
      open /a; rename /a /b; create /a; wait 10081                       | /a
      open /a                                                            | /.reserved/.inodes/7
      """)
  void otherFilesMove(String steps, String path) {
    assertThat(refusal(steps, path)).isEmpty();
  }

  @Test
  void theUserFiltersHideNoStream() {
    settings = settings.with(Keys.EXCLUDE_USER, "etl");

    assertThat(refusal("create /a; open /a; rename /a /b", "/b")).isPresent();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "create /keep/x/a; rename /keep/x/a /b; rename /b /t/x/a",
        "rename /keep /t; wait 1"
      })
  void anExclusionFollowsTheFile(String steps) {
    settings = settings.with(Keys.MAX_STREAM_AGE, "0");
    assertThat(refusal(steps, "/t/x/a")).isEmpty();

    settings = settings.with(Keys.EXCLUDE_PATH, "/keep/*/a");
    assertThat(refusal(steps, "/t/x/a").map(Refusal::cause)).contains("chosen-paths");
  }

  private Optional<Refusal> refusal(String steps, String path) {
    ReadHistory history = ReadHistory.ofWindow(settings);
    long millis = AuditLines.START.toEpochMilli();
    for (String step : Splitter.on("; ").split(steps)) {
      List<String> words = Splitter.on(' ').splitToList(step);
      AuditEvent.Kind kind =
          switch (words.get(0)) {
            case "wait" -> AuditEvent.Kind.OTHER;
            case "replace" -> AuditEvent.Kind.RENAME_OVER;
            default -> AuditEvent.Kind.valueOf(words.get(0).toUpperCase(Locale.ROOT));
          };
      millis += kind == AuditEvent.Kind.OTHER ? 60_000 * Long.parseLong(words.get(1)) : 1;
      history.accept(AuditEvent.of(millis, kind, "etl", words.get(1), Iterables.get(words, 2, "")));
    }
    Nodes nodes = Nodes.of(Clusters.nodes(6, 1));
    BlockGroup group = Clusters.group(1, Clusters.XOR_2_1, Clusters.MIB, 0, 1);
    return new Rules(
            nodes, Limits.from(settings), Cautions.NONE.with(history.lastWindow().renames()))
        .refusal(
            new Departure(
                Clusters.file(path, group), group, group.blocks().get(0), nodes.all().get(0)));
  }
}
