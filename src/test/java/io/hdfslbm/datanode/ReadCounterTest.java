package io.hdfslbm.datanode;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.Iterables;
import com.google.common.collect.Multiset;
import io.hdfslbm.load.LoadBasis;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReadCounterTest {
  private static final long WEEK = Duration.ofDays(7).toSeconds();
  private static final String LINE =
      "src: /10.0.0.1:9866, dest: /10.0.0.2:4000, %sbytes: 4128, op: %s, cliID: %s, offset: 0, srvID: dn-1, blockid: BP-1-10.0.0.9-17:blk_-9223372036854775791_1001, duration(ns): 250";

  private final FakePlugin plugin = new FakePlugin("dn");

  @ParameterizedTest
  @ValueSource(strings = {"", "volume: , "})
  void aClientsNameCannotForgeAField(String volume) {
    String name =
        "x, bytes: 9, op: HDFS_READ, srvID: other, blockid: BP-2:blk_7_1, duration(ns): 1";

    TracedRead read = TracedRead.parse(String.format(LINE, volume, "HDFS_READ", name));

    assertThat(
            List.of(read.node, read.pool, read.block, read.generationStamp, read.bytes, read.nanos))
        .containsExactly("dn-1", "BP-1-10.0.0.9-17", -9223372036854775791L, 1001L, 4128L, 250L);
    assertThat(TracedRead.parse(String.format(LINE, volume, "HDFS_WRITE", name))).isNull();
  }

  @Test
  void noPartOfALineMakesItThrow() {
    String line = String.format(LINE, "", "HDFS_READ", "c");
    int reads = 0;
    for (int from = 0; from < line.length(); from++) {
      for (int to = from; to < line.length(); to++) {
        reads += TracedRead.parse(line.substring(0, from) + line.substring(to + 1)) == null ? 0 : 1;
      }
    }

    assertThat(reads).isBetween(1, line.length() * line.length() / 10);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void eachDisksSumIsExactAndEachBlockWithinTheStatedError(long seed) throws Exception {
    Random random = new Random(seed);
    Multiset<Long> truth = HashMultiset.create();
    for (int second = 0; second < 100; second++) {
      for (int i = 0; i < 5000; i++) {
        // Which blocks are hot changes, so that the early ones must outlast later ones.
        long block = (long) Math.pow(1_000_000, random.nextDouble()) + second / 25 * 1000L;
        truth.add(block);
        plugin.read(block, 100);
      }
      plugin.pass(1000);
    }
    plugin.pass(Duration.ofHours(2).toMillis());

    JsonNode answer = blocks(9999, WEEK);

    Map<Long, Long> named = new HashMap<>();
    Multiset<String> byDisk = HashMultiset.create();
    for (JsonNode row : answer.get("rows")) {
      byDisk.add(row.get("volume").asText(), (int) sum(row, 1));
      assertThat(List.of(sum(row, 2), sum(row, 3)))
          .containsExactly(100 * sum(row, 1), 1000 * sum(row, 1));
      if (!row.get("pool").asText().isEmpty()) {
        named.put(row.get("block").asLong(), sum(row, 1));
      }
    }
    assertThat(named).hasSize(HeavyBlocks.KEPT);
    assertThat(byDisk)
        .isEqualTo(HashMultiset.create(Iterables.transform(truth, block -> "DS-" + block % 12)));
    assertThat(truth.entrySet())
        .allMatch(
            block -> {
              long lacking = block.getCount() - named.getOrDefault(block.getElement(), 0L);
              return lacking >= 0 && lacking <= truth.size() / (HeavyBlocks.KEPT + 1);
            });
  }

  @Test
  void slotsAreFewAndShortForTheirAgeAndEndAfterAWeek() throws Exception {
    for (long second = 0; second < WEEK + 100_000; second += second < WEEK + 90_000 ? 100 : 1) {
      plugin.read(1, 1);
      plugin.pass(second < WEEK + 90_000 ? 100_000 : 1000);
    }

    JsonNode answer = blocks(1, 2 * WEEK);

    JsonNode ages = answer.get("slots");
    assertThat(ages.size() / 2).isBetween(100, 180);
    for (int i = 0; i < ages.size(); i += 2) {
      assertThat(ages.get(i).asLong() - ages.get(i + 1).asLong())
          .isLessThanOrEqualTo(
              Math.max(1000, ages.get(i + 1).asLong() / LoadBasis.Source.AGE_OVER_LENGTH));
    }
    assertThat(ages.get(1).asLong()).isLessThanOrEqualTo(1000 * WEEK);
    assertThat(answer.get("coveredMillis").asLong()).isEqualTo(1000 * WEEK);
    assertThat(sum(blocks(1, 15).at("/rows/0"), 1)).isEqualTo(15);
  }

  @Test
  void anAnswerResetsNothingAndHasNoReadOfAnotherNode() throws Exception {
    plugin.read(5, 10);
    plugin.read(5, 10);
    plugin.read(17, 10);
    plugin.counter.offer(new TracedRead("other", "BP-1", 5, 1, 10, 1));
    plugin.pass(500);

    JsonNode first = blocks(1, 60);

    assertThat(first.get("rows"))
        .extracting(row -> row.get("block").asLong() + ":" + sum(row, 1))
        .containsExactlyInAnyOrder("5:2", "0:1");
    assertThat(first.get("coveredMillis").asLong()).isEqualTo(500);
    assertThat(blocks(1, 60)).isEqualTo(first);
    assertThat(plugin.attribute(ReadsBean.DISKS))
        .isEqualTo("[{\"volume\":\"DS-5\",\"reads\":3,\"bytes\":30,\"micros\":3000,\"misses\":0}]");
  }

  @Test
  void theListIsSpentOnOurStripedBlocksThatMissTheCache() throws Exception {
    for (int block = 1; block <= 2 * HeavyBlocks.KEPT; block++) {
      for (int read = 0; read < 5; read++) {
        plugin.read(FakePlugin.POOL, block, 100, 20);
        plugin.read("BP-other", -block, 100, 20);
        plugin.read(FakePlugin.POOL, -10_000 - block, 100, 0);
      }
      plugin.pass(10);
    }
    plugin.read(FakePlugin.POOL, -7, 100, 20);
    plugin.pass(Duration.ofHours(1).toMillis());

    JsonNode rows =
        new ObjectMapper()
            .readTree(plugin.attribute(ReadsBean.blocks(1, WEEK, FakePlugin.POOL)))
            .get("rows");

    assertThat(rows)
        .filteredOn(row -> !row.get("pool").asText().isEmpty())
        .extracting(row -> row.get("block") + " " + row.get("misses"))
        .containsExactly("-7 [1,20000]");
  }

  @ParameterizedTest
  @CsvSource({"50000, 0", "8000000, 1"})
  void aClientThatTakesHalfAMinuteIsNotTheDisksTime(long firstPacketNanos, int misses)
      throws Exception {
    FirstPacket.opening(0);
    FirstPacket.asking(64 << 10, 1000);
    FirstPacket.asking(64 << 10, firstPacketNanos);
    plugin.read(FakePlugin.POOL, -7, 1 << 20, 30_000);
    plugin.pass(1);

    JsonNode times = blocks(1, 60).at("/rows/0/misses");

    assertThat(times.get(0).asInt()).isEqualTo(misses);
    assertThat(times.get(1).asLong()).isBetween(misses * 14_000L, misses * 16_000L);
  }

  @Test
  void readsThatFindTheQueueFullStillCountForTheNode() throws Exception {
    IntStream.range(0, ReadCounter.MOST_WAITING + 7).forEach(i -> plugin.read(1, 10));
    plugin.pass(1);

    assertThat(blocks(1, 60).get("rows"))
        .extracting(row -> row.get("volume").asText() + ":" + sum(row, 1))
        .containsExactlyInAnyOrder("DS-1:" + ReadCounter.MOST_WAITING, ":7");
  }

  private JsonNode blocks(int most, long seconds) throws Exception {
    return new ObjectMapper().readTree(plugin.attribute(ReadsBean.blocks(most, seconds, null)));
  }

  private static long sum(JsonNode row, int field) {
    JsonNode counts = row.get("counts");
    return IntStream.range(0, counts.size() / 4)
        .mapToLong(i -> counts.get(4 * i + field).asLong())
        .sum();
  }
}
