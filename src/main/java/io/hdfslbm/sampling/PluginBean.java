package io.hdfslbm.sampling;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.Maps;
import com.google.common.primitives.ImmutableLongArray;
import io.hdfslbm.cluster.Volume;
import io.hdfslbm.counters.BlockCounts;
import io.hdfslbm.counters.Sample;
import io.hdfslbm.datanode.ReadsBean;
import io.hdfslbm.hdfs.HadoopHttp;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.time.Clock;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The bean of one DataNode's plugin.
 *
 * @param site the DataNode's web server
 * @param disks what each has served since the plugin started
 */
record PluginBean(String site, String node, String name, String release, List<Disk> disks) {
  private static final ObjectMapper JSON =
      new ObjectMapper().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

  /** A plugin that counts no misses knows no block pools either. */
  record Disk(String volume, long reads, long bytes, long micros, @Nullable Long misses) {}

  @SuppressWarnings("ArrayRecordComponent")
  record Answer(int version, String node, long coveredMillis, long[] slots, List<Row> rows) {}

  @SuppressWarnings("ArrayRecordComponent")
  record Row(String pool, long block, String volume, long[] counts, long @Nullable [] misses) {}

  /** DataNodes that share a process show each other's beans. */
  static Optional<PluginBean> find(HadoopHttp http, String site, String node) throws IOException {
    for (JsonNode bean :
        JSON.readTree(http.get(URI.create(site + "/jmx?qry=" + ReadsBean.PREFIX + "*")))
            .path("beans")) {
      if (bean.path(ReadsBean.NODE).asText().equals(node)) {
        return Optional.of(
            new PluginBean(
                site,
                node,
                bean.path("name").asText(),
                bean.path(ReadsBean.RELEASE).asText(),
                List.of(JSON.readValue(bean.path(ReadsBean.DISKS).asText(), Disk[].class))));
      }
    }
    return Optional.empty();
  }

  /** A disk that has not been read has served nothing. */
  List<Sample.Disk> timings(List<Volume> volumes, long packetBytes) {
    Map<String, Disk> byId = Maps.uniqueIndex(disks, Disk::volume);
    return volumes.stream()
        .map(
            volume -> {
              Disk disk = byId.getOrDefault(volume.id(), new Disk(volume.id(), 0, 0, 0, null));
              return new Sample.Disk(
                  volume.id(),
                  volume.type(),
                  Math.max(0, disk.reads),
                  Math.max(0, disk.reads + disk.bytes / packetBytes),
                  0,
                  Math.max(0, disk.micros));
            })
        .toList();
  }

  /** The times are by our clock. */
  BlockCounts blocks(HadoopHttp http, int most, Duration span, @Nullable String pool, Clock clock)
      throws IOException {
    String attribute =
        ReadsBean.blocks(
            most,
            span.plusMillis(999).toSeconds(),
            disks.stream().anyMatch(disk -> disk.misses != null) ? pool : null);
    long asked = clock.millis();
    String page =
        http.get(
            URI.create(
                site
                    + "/jmx?get="
                    + name
                    + "::"
                    + URLEncoder.encode(attribute, StandardCharsets.UTF_8)));
    return parse(
        JSON.readTree(page).at("/beans/0").path(attribute).asText(), (asked + clock.millis()) / 2);
  }

  BlockCounts parse(String text, long now) throws IOException {
    Answer answer = JSON.readValue(text, Answer.class);
    if (answer.version != ReadsBean.FORMAT || !node.equals(answer.node)) {
      throw new IOException(
          "its plugin is of release " + release + ", whose counts this one cannot read");
    }
    return new BlockCounts(
        node,
        now - answer.coveredMillis,
        now,
        ImmutableLongArray.copyOf(Arrays.stream(answer.slots).map(age -> now - age)),
        answer.rows.stream()
            .map(
                row ->
                    new BlockCounts.Row(
                        row.pool.intern(),
                        row.block,
                        row.volume.intern(),
                        withoutTimes(row.counts),
                        row.misses == null
                            ? ImmutableLongArray.of()
                            : ImmutableLongArray.copyOf(row.misses)))
            .toList());
  }

  private static ImmutableLongArray withoutTimes(long[] counts) {
    int width = BlockCounts.CELL + 1;
    ImmutableLongArray.Builder cells =
        ImmutableLongArray.builder(counts.length / width * BlockCounts.CELL);
    for (int i = 0; i < counts.length; i++) {
      if (i % width < BlockCounts.CELL) {
        cells.add(counts[i]);
      }
    }
    return cells.build();
  }
}
