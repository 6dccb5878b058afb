package io.hdfslbm.policy;

import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.config.Keys;
import io.hdfslbm.policy.ProfileState.Kind;
import io.hdfslbm.profile.ProfileFile;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Clock;
import java.util.ArrayDeque;
import java.util.Queue;
import org.apache.hadoop.conf.Configuration;
import org.apache.log4j.Logger;
import org.apache.log4j.SimpleLayout;
import org.apache.log4j.WriterAppender;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mockito.Mockito;

class ProfileCacheTest {
  private static final String GOOD = "{\"version\":1,\"buckets\":1,\"nodes\":{\"a\":[1]}}";

  @TempDir Path folder;
  private final Clock clock = Mockito.mock(Clock.class);
  private final Queue<Runnable> background = new ArrayDeque<>();
  private final StringWriter log = new StringWriter();
  private final WriterAppender appender = new WriterAppender(new SimpleLayout(), log);
  private final Configuration conf = new Configuration();
  private final ProfileCache cache =
      new ProfileCache(new ProfileLoader(conf), 10_000, 3_600_000, clock, background::add);
  private long now = 1_000_000;

  @BeforeEach
  void pointAtALocalFile() {
    conf.set(Keys.PROFILE_PATH.key(), folder.resolve("profile").toUri().toString());
    Mockito.when(clock.millis()).thenAnswer(call -> now);
    Logger.getLogger(LbmStripedBlockPlacementPolicy.class).addAppender(appender);
  }

  @AfterEach
  void stopListening() {
    Logger.getLogger(LbmStripedBlockPlacementPolicy.class).removeAppender(appender);
  }

  @Test
  void neverLoadsOnTheCallersThreadNorTwiceAtOnce() throws IOException {
    publish(GOOD);

    assertThat(cache.forecast()).isNull();
    now += 60_000;
    assertThat(cache.forecast()).isNull();
    assertThat(background).hasSize(1);
    background.remove().run();
    assertThat(cache.forecast()).isNotNull();
    assertThat(background).isEmpty();
  }

  @Test
  void keepsTheForecastUntilTheFileChanges() throws IOException {
    publish(GOOD);
    Forecast first = refreshed();

    assertThat(refreshed()).isSameAs(first);
    publish(GOOD);
    assertThat(refreshed()).isNotNull().isNotSameAs(first);
  }

  @ParameterizedTest
  @ValueSource(strings = {"MISSING", "OLD", "CORRUPT", "OVERSIZED", "NEWER"})
  void doesWithoutABadProfileSaysSoOnceAndRecovers(Kind fault) throws IOException {
    publish(GOOD);
    assertThat(refreshed()).isNotNull();

    switch (fault) {
      case MISSING -> Files.delete(folder.resolve("profile"));
      case OLD -> now += 3_600_000;
      case OVERSIZED -> publish(GOOD + " ".repeat(ProfileFile.MAX_BYTES));
      case NEWER -> publish(GOOD.replace("\"version\":1", "\"version\":2"));
      default -> publish("{");
    }

    for (int i = 0; i < 3; i++) {
      assertThat(refreshed()).isNull();
    }
    assertThat(cache.kind()).isEqualTo(fault);
    assertThat(log.toString()).containsOnlyOnce("WARN").contains("(" + fault + ")");
    publish(GOOD);
    assertThat(refreshed()).isNotNull();
  }

  @Test
  void aPassingFaultKeepsTheProfileInHand() throws IOException {
    publish(GOOD);
    Forecast first = refreshed();

    conf.set(Keys.PROFILE_PATH.key(), "nosuchfs:///profile");

    assertThat(refreshed()).isSameAs(first);
  }

  private void publish(String content) throws IOException {
    now += 1000;
    Files.setLastModifiedTime(
        Files.writeString(folder.resolve("profile"), content), FileTime.fromMillis(now));
  }

  private Forecast refreshed() {
    now += 10_000;
    cache.forecast();
    background.remove().run();
    return cache.forecast();
  }
}
