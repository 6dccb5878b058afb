package io.hdfslbm.move;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.RS_3_2;
import static io.hdfslbm.testing.Clusters.RS_6_3;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.Cautions;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.journal.MoveHistory;
import io.hdfslbm.journal.MoveResult;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.Trigger;
import io.hdfslbm.journal.UndoPlan;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.rule.Departure;
import io.hdfslbm.rule.HistoryLimits;
import io.hdfslbm.rule.Limits;
import io.hdfslbm.rule.Move;
import io.hdfslbm.rule.Rules;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.Planning;
import io.hdfslbm.testing.StreamModel;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/**
 * Weeks of plans and undos on one file, under modelled streams that open, idle and read at random.
 */
class OpenStreamsPropertyTest {
  private static final Duration STREAM_AGE = Settings.defaults().get(Keys.MAX_STREAM_AGE);

  private static final class Reader {
    final StreamModel stream;
    final Instant opened;

    /** A refresher learns of a stream when it reads, an interval or more after it was opened. */
    boolean known;

    Reader(StreamModel stream, Instant opened) {
      this.stream = stream;
      this.opened = opened;
    }
  }

  private static final class World implements StreamModel.Hdfs {
    final Random random;
    final Settings settings;
    final Nodes nodes;
    final EcPolicy policy;
    final BlockGroup[] groups;
    final List<RoundRecord> journal = new ArrayList<>();
    final List<Reader> readers = new ArrayList<>();

    /** Where the policy has a block to spare, this node is down, and the NameNode does not know. */
    final String down;

    final boolean refreshes;

    /** A copy that the NameNode still lists, though it has been deleted. */
    final Map<Integer, InternalBlock> deleted = new HashMap<>();

    Instant now = Instant.EPOCH;
    int failedReads;

    World(long seed, Settings settings) {
      random = new Random(new SplittableRandom(seed).nextLong());
      this.settings = settings.with(Keys.ALGORITHM, "lbm");
      policy = List.of(RS_6_3, RS_3_2, XOR_2_1).get(random.nextInt(3));
      nodes = Nodes.of(Clusters.nodes(policy.width() + 1 + random.nextInt(20), 1));
      refreshes = settings.isSet(Keys.CLIENTS_REFRESH);
      groups =
          Clusters.randomGroups(
              0,
              refreshes && random.nextBoolean() ? 1 : 1 + random.nextInt(24),
              policy,
              nodes.all().size(),
              random);
      down =
          policy.parityUnits() > 1 && !refreshes
              ? Clusters.id(random.nextInt(nodes.all().size()))
              : "";
    }

    @Override
    public List<InternalBlock> listed(int group) {
      return Stream.concat(Stream.ofNullable(deleted.get(group)), groups[group].blocks().stream())
          .toList();
    }

    @Override
    public boolean serves(int group, InternalBlock block) {
      return !block.node().equals(down) && groups[group].blocks().contains(block);
    }

    World live() {
      for (int round = 1; round <= 12; round++) {
        readers.removeIf(reader -> reader.opened.plus(STREAM_AGE).isBefore(now));
        read();
        HistoryLimits lessons = MoveHistory.forMoving(journal, settings, now);
        Rules rules = new Rules(nodes, Limits.from(settings).with(lessons), Cautions.NONE);
        List<RoundRecord.Entry> entries = new ArrayList<>();
        for (PlannedMove move : nextPlan(lessons)) {
          if (makeIfAllowed(move, rules)) {
            entries.add(
                new RoundRecord.Entry(
                    entries.size(),
                    new MoveResult(move, MoveResult.Kind.DONE, ""),
                    now,
                    null,
                    List.of()));
          }
        }
        journal.add(
            new RoundRecord(
                round,
                now,
                new RoundRecord.Intent(
                    Trigger.RUN, "", 0, entries.size(), 0, "", false, false, List.of(), null, ""),
                entries,
                new RoundRecord.End(now, null, null, null),
                null,
                null));
        read();
        now = now.plus(Duration.ofHours(refreshes ? 1 : random.nextInt(72)));
        readers.stream().filter(reader -> reader.known).forEach(reader -> reader.stream.refresh());
      }
      return this;
    }

    List<PlannedMove> nextPlan(HistoryLimits lessons) {
      int kind = random.nextInt(4);
      if (kind == 0 && !journal.isEmpty()) {
        return UndoPlan.of(journal.get(random.nextInt(journal.size())), journal).plan().moves();
      }
      if (kind == 1) {
        return Planning.with(settings, lessons, Clock.systemUTC())
            .plan(
                Clusters.cluster(nodes.all(), Clusters.file("/f", groups)),
                Clusters.demand(Map.of("/f", new long[] {5})))
            .plan()
            .moves();
      }
      return Stream.generate(
              () -> {
                BlockGroup group = groups[random.nextInt(groups.length)];
                InternalBlock block = group.blocks().get(random.nextInt(policy.width()));
                return new PlannedMove(
                    "/f",
                    0,
                    group.id(),
                    block.index(),
                    block.node(),
                    null,
                    Clusters.id(random.nextInt(nodes.all().size())),
                    MIB,
                    0);
              })
          .limit(30)
          .toList();
    }

    boolean makeIfAllowed(PlannedMove planned, Rules rules) {
      int group = (int) planned.group();
      InternalBlock block = groups[group].copiesOf(planned.index()).get(0);
      Move move =
          new Departure(Clusters.file("/f", groups), groups[group], block, nodes.get(block.node()))
              .to(nodes.get(planned.to()));
      if (!block.node().equals(planned.from()) || !rules.judge(move).isYes()) {
        return false;
      }
      rules.record(move);
      groups[group] = groups[group].withBlockOn(block, move.target());
      deleted.put(group, block);
      read();
      deleted.clear();
      return true;
    }

    void read() {
      if (random.nextInt(4) == 0) {
        readers.add(
            new Reader(
                new StreamModel(this, policy, groups.length, 1 + random.nextInt(groups.length)),
                now));
      }
      for (Reader reader : readers) {
        for (int reads = random.nextInt(3) == 0 ? 2 * groups.length : 0; reads > 0; reads--) {
          reader.known |= refreshes && reader.opened.isBefore(now);
          failedReads +=
              reader.stream.read(random.nextInt(groups.length), random.nextBoolean()) ? 0 : 1;
        }
      }
    }
  }

  @Property(tries = 300, seed = "10")
  void noReadFailsUnderAnySequenceOfAllowedPlans(@ForAll long seed) {
    World world = new World(seed, Settings.defaults()).live();

    assertThat(world.failedReads).isZero();
    assertThat(world.journal).anyMatch(round -> !round.entries().isEmpty());
  }

  @Property(tries = 600, seed = "21")
  void norWhereClientsRefreshThoughSomeStreamsLieIdle(@ForAll long seed) {
    assertThat(
            new World(seed, Settings.defaults().with(Keys.CLIENTS_REFRESH, "1m"))
                .live()
                .failedReads)
        .isZero();
  }

  @Test
  void aRefresherDoesNotLetTheRuleForgetEverything() {
    Settings forgetful =
        Settings.defaults().with(Keys.CLIENTS_REFRESH, "1m").with(Keys.MAX_STREAM_AGE, "3m");

    assertThat(
            IntStream.range(0, 20)
                .filter(seed -> new World(seed, forgetful).live().failedReads > 0)
                .count())
        .isPositive();
  }

  @Test
  void readsDoFailIfTheRuleForgetsTooSoon() {
    Settings forgetful = Settings.defaults().with(Keys.MAX_STREAM_AGE, "1d");

    assertThat(
            IntStream.range(0, 20)
                .filter(seed -> new World(seed, forgetful).live().failedReads > 0)
                .count())
        .isGreaterThan(10);
  }
}
