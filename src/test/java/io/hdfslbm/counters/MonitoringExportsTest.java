package io.hdfslbm.counters;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hdfslbm.LbmException;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.sampling.CounterSource;
import io.hdfslbm.testing.Clusters;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The same two samples of one DataNode, as a site's own monitoring may have them. */
class MonitoringExportsTest {
  private static final List<Sample> SAMPLES =
      List.of(
          new Sample("h:9864", 1767261600000L, 10, 2402930149620L, 0, 0, 0, 0, 0, 0, 0, List.of()),
          new Sample("h:9864", 1767261660000L, 20, 2402930159620L, 0, 0, 0, 0, 0, 0, 0, List.of()));
  private static final String ANSWER =
      "{\"status\":\"success\",\"data\":{\"resultType\":\"matrix\",\"result\":[%s]}}";
  private static final String SERIES =
      "{\"metric\":{\"__name__\":\"%s\",\"instance\":\"h:9864\"},\"values\":[[1767261600,\"%s\"],[1767261660.0,\"%s\"],[1767261720,\"NaN\"]]}";

  @TempDir Path folder;
  private final List<String> said = new ArrayList<>();

  @ParameterizedTest
  @CsvSource({
    "hadoop_datanode_readblockopnumops,hadoop_datanode_bytesread,hadoop_datanode_remotebytesread",
    "Hadoop_DataNode_ReadBlockOpNumOps,Hadoop_DataNode_BytesRead,Hadoop_DataNode_EcReconstructionBytesRead",
    "x_read_block_op_num_ops_total,x_bytes_read_total,x_remote_bytes_read_total"
  })
  void prometheusWithAnyPrefixInOneAnswerOrSeveral(String reads, String bytes, String decoy)
      throws IOException {
    List<String> series =
        List.of(
            String.format(SERIES, decoy, 1, 2),
            String.format(SERIES, reads, 10, 20),
            String.format(SERIES, bytes, "2.40293014962e+12", 2402930159620L));

    assertThat(read(String.format(ANSWER, String.join(",", series)))).isEqualTo(SAMPLES);
    assertThat(
            read(
                series.stream()
                    .map(each -> String.format(ANSWER, each))
                    .collect(Collectors.joining("\n"))))
        .isEqualTo(SAMPLES);
    assertThat(read("[" + String.join(",", series) + "]")).isEqualTo(SAMPLES);
  }

  @Test
  void seriesThatDisagreeAboutOneNodeAreRefusedButCopiesAreNot() throws IOException {
    String reads = String.format(SERIES, Sample.READS, 10, 20);
    String bytes = String.format(SERIES, Sample.BYTES, 2402930149620L, 2402930159620L);
    String copy = reads.replace("\"instance", "\"pod\":\"b\",\"instance");

    assertThat(read(reads + copy + bytes)).isEqualTo(SAMPLES);
    assertThatThrownBy(() -> read(reads + copy.replace("\"20\"", "\"21\"") + bytes))
        .isInstanceOf(LbmException.class)
        .hasMessageContainingAll("two series", "h:9864", "differ in pod");
    assertThat(
            read((reads + bytes).replace("\"instance", "\"instance\":\"gw\",\"exported_instance")))
        .isEqualTo(SAMPLES);
  }

  @Test
  void aCsvWithSecondsExponentsAndNoPackets() throws IOException {
    assertThat(
            read(
                "time_ms,node,ReadBlockOpNumOps,BytesRead\n1767261600,h:9864,1e+01,2.40293014962e+12\n1767261660,h:9864,20,2402930159620\n"))
        .isEqualTo(SAMPLES);
    assertThat(said).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "\"Time\",\"dn0\",\"dn1\"|a Grafana panel",
        "{\"beans\":[]}|a JMX page",
        "`# TYPE a counter`|for Prometheus to scrape",
        "FSCK started by hdfs|hdfs fsck",
        "{\"version\":1}|no answer of Prometheus",
        "{\"status\":\"error\",\"errorType\":\"bad_data\",\"error\":\"too many points\"}|too many points",
        "{\"data\":{\"resultType\":\"vector\"}}|one moment",
        "{\"metric\":{\"instance\":\"h\"},\"values\":[[1,\"1\"]]}|rate()",
        "{\"metric\":{\"__name__\":\"BytesRead\",\"instance\":\"h\"},\"values\":[[1,\"1\"]]}|both ReadBlockOpNumOps and BytesRead",
        "{\"metric\":{\"__name__\":\"BytesRead\"},\"values\":[[1,\"1\"]]}|no label",
        "{\"metric\":{\"__name__\":\"BytesRead\"},\"values\":[[1,|not whole JSON",
        "Time,node,ReadBlockOpNumOps,BytesRead|time_ms is missing",
        "time_ms,node,BytesRead|ReadBlockOpNumOps is missing"
      })
  void anythingElseIsRefusedByName(String text, String name) {
    assertThatThrownBy(() -> read(text + "\n"))
        .isInstanceOf(LbmException.class)
        .hasMessageContainingAll(name, "measure --out");
  }

  @Test
  void nodesGoByHostAnyPortOrUuidAndAnotherNameGetsAWarning() {
    List<Sample> samples =
        Stream.of("HOST0.example.test", "host1:9864", "host2:9866", "dn03", "host9", "gone")
            .map(name -> SAMPLES.get(0).from(name))
            .toList();
    CountersCsv.write(
        folder.resolve("file"),
        Stream.concat(
                samples.stream(), samples.stream().map(each -> SAMPLES.get(1).from(each.node())))
            .toList(),
        List.of());

    Counters named =
        CounterSource.named(
            Counters.read(folder.resolve("file"), said::add),
            Nodes.of(Clusters.nodes(4, 1)),
            said::add);

    assertThat(named.check().served().byNode())
        .extracting(Interval::node)
        .containsExactlyInAnyOrder("dn00", "dn01", "dn02", "dn03", "host9", "gone");
    assertThat(said).singleElement().asString().contains("2 names", "gone, host9");
  }

  @Test
  void aLongFileIsThinnedEvenlyAndKeepsEachNodesEnds() {
    SampleThinner thinner = new SampleThinner();
    int each = SampleThinner.MOST_KEPT + 2;
    for (int time = 0; time < each; time++) {
      for (String node : List.of("a", "b", "c")) {
        thinner.accept(new Sample(node, time, time, 0, 0, 0, 0, 0, 0, 0, 0, List.of()));
      }
    }

    assertThat(
            thinner.samples().stream()
                .filter(sample -> sample.node().equals("b"))
                .mapToLong(Sample::timeMillis)
                .toArray())
        .isEqualTo(
            LongStream.range(0, each).filter(time -> time % 4 == 0 || time == each - 1).toArray());
    assertThat(thinner.stride()).isEqualTo(4);
  }

  private List<Sample> read(String text) throws IOException {
    return Counters.read(Files.writeString(folder.resolve("file"), text), said::add).samples();
  }
}
