package io.hdfslbm.counters;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import io.hdfslbm.LbmException;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.sampling.CounterSource;
import io.hdfslbm.testing.Clusters;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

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

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "instance=10.0.0.7:80 pod=host0|instance=10.0.0.8:80 pod=host1|dn00 dn01",
        "instance=host3:9090 hostname=host0|instance=host3:9090 hostname=host1|dn00 dn01",
        "instance=host0:9864|hostname=host1|dn00 dn01",
        "uuid=dn00 host=host0|uuid=theirs host=host0|dn00 theirs",
        "instance=host0:9866|instance=host0:19866|dn00 host0:19866",
        "instance=host0:9864 cluster=a|instance=host0:19864 cluster=b|differ in cluster",
        "instance=host0:9864 prometheus_replica=a|instance=host0:9864 prometheus_replica=b|differ in prometheus_replica",
        "a=host0 b=host1|a=host1 b=host0|name different DataNodes",
        "pod=x|pod=y|no label has this cluster's DataNodes"
      })
  void theLabelThatMatchesTheClusterNamesTheNodeOrElseWhatDiffersIsNamed(
      String one, String other, String outcome) throws IOException {
    Files.writeString(
        folder.resolve("file"),
        String.format(ANSWER, seriesOf(one, 10) + "," + seriesOf(other, 11)));
    Supplier<Counters> named =
        () ->
            CounterSource.named(
                Counters.read(folder.resolve("file"), said::add),
                Nodes.of(Clusters.nodes(4, 1)),
                said::add);

    if (outcome.startsWith("dn")) {
      assertThat(
              named.get().check().served().byNode().stream()
                  .map(Interval::node)
                  .collect(Collectors.joining(" ")))
          .isEqualTo(outcome);
    } else {
      assertThatThrownBy(named::get).hasMessageContaining(outcome);
    }
  }

  @Test
  void theNodesOfEveryExporterCountAndAWarningIsPassedOn() throws IOException {
    String ofHadoop =
        seriesOf("instance=host1", 10)
            .replace("ReadBlockOpNumOps", "datanode_read_block_op_num_ops")
            .replace("BytesRead", "datanode_bytes_read");
    Files.writeString(
        folder.resolve("file"),
        String.format(ANSWER, seriesOf("instance=host0", 10) + "," + ofHadoop)
            .replaceFirst("}$", ",\"warnings\":[\"a store is down\"]}"));

    Counters named =
        CounterSource.named(
            Counters.read(folder.resolve("file"), said::add),
            Nodes.of(Clusters.nodes(4, 1)),
            said::add);

    assertThat(named.check().served().byNode()).hasSize(2);
    assertThat(said).singleElement().asString().contains("a store is down");
    assertThatThrownBy(() -> read(String.format(ANSWER, "")))
        .hasMessageContaining("answer is empty");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2402930149620.00",
        "2.40293014962e+012",
        "\"2402930149620,0\"",
        " \"2402930149620\" ",
        "+2402930149620"
      })
  void aNumberMayHaveAnyNotationThatKeepsItsDigits(String bytes) throws IOException {
    assertThat(
            read(
                "time_ms,node,ReadBlockOpNumOps,BytesRead\n1767261600000,h:9864,10,"
                    + bytes
                    + "\n1767261660000,h:9864,20,\"2402930159620\""))
        .isEqualTo(SAMPLES);
  }

  @Test
  void twoNamesForOneNodeAreRefused() throws IOException {
    Files.writeString(
        folder.resolve("file"),
        "time_ms,node,ReadBlockOpNumOps,BytesRead\n1,host0:1,1,1\n2,host0:1,2,2\n1,host0:2,5,5\n");

    assertThatThrownBy(
            () ->
                CounterSource.named(
                    Counters.read(folder.resolve("file"), said::add),
                    Nodes.of(Clusters.nodes(4, 1)),
                    said::add))
        .hasMessageContaining("both host0:1 and host0:2");
  }

  private static String seriesOf(String labels, int first) {
    return Stream.of("ReadBlockOpNumOps", "BytesRead")
        .map(
            name ->
                String.format(SERIES, name, first, 20)
                    .replace(
                        "\"instance\":\"h:9864\"",
                        labels.replaceAll("(\\w+)=(\\S+)", "\"$1\":\"$2\"").replace(' ', ',')))
        .collect(Collectors.joining(","));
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
    return Counters.read(Files.writeString(folder.resolve("file"), text), said::add)
        .named(names -> Maps.toMap(Sets.filter(names, "h:9864"::equals), name -> name))
        .samples();
  }
}
