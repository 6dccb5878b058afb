package io.hdfslbm.report.html;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.RS_6_3;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.base.Splitter;
import io.hdfslbm.Progress;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.SnapshotFile;
import io.hdfslbm.history.QueueHistory;
import io.hdfslbm.history.QueueRecord;
import io.hdfslbm.history.WaitGrid;
import io.hdfslbm.queue.Waiting;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.Launcher;
import io.hdfslbm.testing.Waitings;
import java.io.File;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.commons.text.StringEscapeUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The pages as headless Chromium lays them out. It leaves screenshots in target/screenshots. */
@Tag("slow")
class BrowserIT extends JournalPages {
  private static final String MARKUP =
      "/t/<img src=x onerror=alert(1)></td><script>alert(2)</script>&amp;";

  /** The page has no script, so one beside it does the measuring. */
  private static final String PROBE =
      """
      <body><iframe src="page.html" width="1000" height="900" onload="
        const page = contentDocument, all = selector => [...page.querySelectorAll(selector)];
        const labels = all('.heat text').map(text => text.getBoundingClientRect());
        const overlap = (a, b) => a !== b && a.left < b.right && b.left < a.right && a.top + 1 < b.bottom && b.top + 1 < a.bottom;
        const cut = text => { const box = text.getBoundingClientRect(), svg = text.ownerSVGElement.getBoundingClientRect();
                              return box.left < svg.left - 1 || box.right > svg.right + 1 || box.bottom > svg.bottom + 1 };
        document.body.textContent = JSON.stringify({
          overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
          active: all('script, img, link, iframe, [src], [href], [onerror]').length,
          scrollBars: all('body *').filter(each => contentWindow.getComputedStyle(each).overflowX === 'auto' && each.scrollWidth > each.clientWidth).length,
          smallestLabel: Math.min(...all('svg text').map(text => text.getBoundingClientRect().height)),
          overlaps: labels.filter(a => labels.some(b => overlap(a, b))).length,
          cutOff: all('svg text').filter(cut).length,
          heatHeight: all('.heat')[0]?.getBoundingClientRect().height,
          lines: all('polyline').length,
          text: page.body.innerText})"></iframe>
      """;

  @TempDir Path folder;

  @Test
  void aPlanForAThousandNodesStaysReadableAndAPathStaysText() throws Exception {
    Random random = new Random(1);
    List<HdfsFile> files = new ArrayList<>();
    AuditLines log = new AuditLines();
    for (int i = 0; i < 1500; i++) {
      int first = i < 60 ? random.nextInt(12) : random.nextInt(990);
      files.add(
          Clusters.file(
              i == 0 ? MARKUP : i == 1 ? "/" + "long".repeat(200) : "/warehouse/part-" + i,
              Clusters.group(i + 1, RS_6_3, MIB, first, first + 1, first + 2, first + 3)));
    }
    for (int second = 0; second < 7200; second += 2) {
      log.at(second)
          .open(files.get((int) Math.pow(files.size(), random.nextDouble()) - 1).path())
          .open(files.get(random.nextInt(files.size())).path());
    }
    SnapshotFile.write(
        folder.resolve("snapshot"),
        Clusters.cluster(Clusters.nodes(1000, 50), files.toArray(HdfsFile[]::new)));
    Cli.run(
            "plan",
            "--snapshot",
            folder.resolve("snapshot"),
            "--audit-log",
            log.writeTo(folder.resolve("log")),
            "--algorithm",
            "lbm",
            "--out",
            folder.resolve("input"))
        .assertOk();

    JsonNode page = render("plan");

    assertThat(page.get("text").asText())
        .contains(MARKUP, "1,000 DataNodes", "Gain against moves", "Hottest files");
    assertThat(page.get("heatHeight").asInt()).isLessThan(700);
    assertThat(Files.size(folder.resolve("page.html"))).isLessThan(MIB);
  }

  @Test
  void aSimulationHasADelayDistributionForEachStrategy() throws Exception {
    Files.writeString(
        folder.resolve("input"),
        Cli.run(
                "simulate",
                "--synthetic",
                "zipf",
                "--window",
                "10m",
                "--layout",
                "cell",
                "--seeds",
                1,
                "--strategies",
                "lbm,auto",
                "--format",
                "json")
            .assertOk()
            .out());

    JsonNode page = render("simulation");

    assertThat(page.get("lines").asInt()).isEqualTo(3 + 1);
    assertThat(page.get("text").asText()).contains("Read delay", "Load on the DataNodes");
  }

  @Test
  void aJournalShowsWhatWasMeasuredWithoutScrollingSideways() throws Exception {
    runMeasuredRounds();
    Files.writeString(folder.resolve("page.html"), pageOf(journal().current()));

    JsonNode page = layOut("journal");

    assertThat(page.get("text").asText()).contains("1 helped and 0 hurt", "wait without");
    assertThat(page.get("scrollBars").asInt()).isZero();
  }

  @ParameterizedTest
  @CsvSource({"8, 3", "1000, 168"})
  void theHistoryShowsNodesAgainstTimeWithTheRoundsMarked(int nodes, int hours) throws Exception {
    runMeasuredRounds();
    QueueHistory history = new QueueHistory(state, Progress.NONE);
    Waiting quiet = Waitings.of(nodes, 2, disk -> 0.05 + disk % 13 / 30.0);
    Waiting night =
        Waitings.of(
            nodes, 2, disk -> disk % 200 == 5 ? 0.96 - disk / 20_000.0 : 0.1 + disk % 7 / 20.0);
    Duration step = Duration.ofHours(hours).dividedBy(56);
    for (int back = 56; back > 0; back--) {
      Instant start = clock.instant().minus(step.multipliedBy(back));
      QueueRecord record =
          QueueRecord.of(
              start,
              start.plus(back == 30 ? step.dividedBy(4) : step),
              back % 8 == 3 ? night : quiet);
      history.add(
          new QueueRecord(
              record.start(),
              record.end(),
              record.nodes(),
              record.worst().stream()
                  .map(
                      each ->
                          new QueueRecord.Worst(
                              each.spot(),
                              List.of(new QueueRecord.Share(MARKUP, 0.8)),
                              List.of(new QueueRecord.Share("etl", 0.9))))
                  .toList()));
    }
    try (Writer out = Files.newBufferedWriter(folder.resolve("page.html"))) {
      new HtmlPage("journal")
          .waits(WaitGrid.of(history, clock.instant()), journal().summaries())
          .writeTo(out);
    }

    JsonNode page = layOut("waits-" + nodes);

    assertThat(page.get("text").asText())
        .contains("Where readers waited", "host2:9866 /data/1", MARKUP, "etl (90%)");
    assertThat(folder.resolve("page.html"))
        .content()
        .contains("class=\"round\"")
        .hasSizeLessThan(500_000);
  }

  private JsonNode render(String name) throws Exception {
    Cli.run("report", folder.resolve("input"), "--out", folder.resolve("page.html")).assertOk();
    return layOut(name);
  }

  private JsonNode layOut(String name) throws Exception {
    Path screenshot =
        Files.createDirectories(Path.of("target/screenshots"))
            .resolve(name + ".png")
            .toAbsolutePath();
    browse("--screenshot=" + screenshot, folder.resolve("page.html"));
    String dom = browse("--dump-dom", Files.writeString(folder.resolve("probe.html"), PROBE)).out();
    JsonNode page =
        new ObjectMapper()
            .readTree(
                StringEscapeUtils.unescapeHtml4(
                    dom.substring(
                        dom.indexOf("<body>") + "<body>".length(), dom.lastIndexOf("</body>"))));

    assertThat(screenshot).isNotEmptyFile();
    assertThat(Stream.of("overflow", "active", "overlaps", "cutOff"))
        .allSatisfy(fault -> assertThat(page.get(fault).asInt()).as(fault).isZero());
    assertThat(page.get("smallestLabel").asDouble()).isGreaterThanOrEqualTo(11);
    return page;
  }

  private Cli browse(String action, Path page) throws Exception {
    Optional<Path> browser =
        Splitter.on(File.pathSeparator)
            .splitToStream(System.getenv("PATH"))
            .flatMap(
                bin ->
                    Stream.of("chromium", "chromium-browser", "google-chrome")
                        .map(name -> Path.of(bin, name)))
            .filter(Files::isExecutable)
            .findFirst();
    assumeTrue(
        browser.isPresent() || System.getenv("HDFS_LBM_NEEDS_BROWSER") != null,
        "Chromium is not installed");
    // Chromium's sandbox will not start as root, as builds often run. No name resolves.
    return Launcher.run(
            folder,
            Map.of(),
            browser.orElseThrow(),
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--hide-scrollbars",
            "--disable-background-networking",
            "--host-resolver-rules=MAP * ~NOTFOUND",
            "--allow-file-access-from-files",
            "--user-data-dir=" + folder.resolve("profile"),
            "--window-size=1000,1900",
            action,
            page.toUri())
        .assertOk();
  }
}
