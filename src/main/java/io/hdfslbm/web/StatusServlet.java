package io.hdfslbm.web;

import io.hdfslbm.Units;
import io.hdfslbm.daemon.LbmDaemon;
import io.hdfslbm.io.JsonOutput;
import io.hdfslbm.io.Printable;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.queue.Waiting;
import io.hdfslbm.report.html.HtmlPage;
import io.hdfslbm.status.DaemonStatus;
import io.hdfslbm.verdict.VerdictLines;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import javax.servlet.http.HttpServlet;
import javax.servlet.http.HttpServletRequest;
import javax.servlet.http.HttpServletResponse;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.http.HttpServer2;
import org.apache.hadoop.security.UserGroupInformation;

/** Answers from what the daemon holds in memory, so no request reaches the NameNode. */
public final class StatusServlet extends HttpServlet {
  static final String DAEMON = "hdfs-lbm.daemon";
  static final List<String> PATHS = List.of("/", "/metrics", "/prom", "/health", "/status");

  private static final long serialVersionUID = 1;

  @Override
  protected void service(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    // SPNEGO clients authenticate with OPTIONS.
    if (!List.of("GET", "HEAD", "OPTIONS").contains(request.getMethod())) {
      response.setHeader("Allow", "GET, HEAD, OPTIONS");
      text(response, HttpServletResponse.SC_METHOD_NOT_ALLOWED, "This endpoint is read-only.");
      return;
    }
    LbmDaemon daemon = (LbmDaemon) getServletContext().getAttribute(DAEMON);
    DaemonStatus status = daemon.tracker().status();
    switch (request.getServletPath()) {
      case "/metrics", "/prom" -> {
        response.setContentType("text/plain; version=0.0.4; charset=utf-8");
        Waiting waiting = daemon.tracker().waiting();
        response
            .getWriter()
            .print(
                Metric.exposition(
                    Stream.of(
                            QueueMetrics.ofCluster(waiting),
                            Metric.of(status, daemon.tracker().totals()),
                            QueueMetrics.ofEachQueue(waiting))
                        .flatMap(List::stream)
                        .toList(),
                    status.nameservice()));
      }
      case "/health" ->
          text(
              response,
              status.isHealthy()
                  ? HttpServletResponse.SC_OK
                  : HttpServletResponse.SC_SERVICE_UNAVAILABLE,
              status.role() + (status.hold() == null ? "" : ": " + status.hold().problem()));
      case "/" -> page(request, response, daemon, status);
      case "/status" -> {
        response.setContentType("application/json; charset=utf-8");
        JsonOutput.write(response.getWriter(), status.toJson());
      }
      default ->
          text(response, HttpServletResponse.SC_NOT_FOUND, "Try /, /status, /health or /metrics.");
    }
  }

  private void page(
      HttpServletRequest request,
      HttpServletResponse response,
      LbmDaemon daemon,
      DaemonStatus status)
      throws IOException {
    HtmlPage page = new HtmlPage("daemon of " + status.nameservice());
    page.lead(Objects.requireNonNullElse(status.waiting(), ""));
    VerdictLines.ofLast(status.rounds()).ifPresent(page::text);
    DaemonStatus.Hold hold = status.hold();
    page.text(
        "Role: "
            + status.role()
            + ". Log lag: "
            + status.logLag().map(Units::roughly).orElse("unknown")
            + "."
            + (status.nextRound() == null
                ? ""
                : " Next round: " + Units.time(status.nextRound()) + ".")
            + (hold == null ? "" : " Held back: " + hold.problem() + " " + hold.remedy()));
    if (!maySeePaths(request)) {
      page.text(
          "The last plan names users' files, so only those in "
              + DFSConfigKeys.DFS_ADMIN
              + " see it, once they have authenticated.");
    } else {
      daemon.tracker().lastPlan().ifPresent(plan -> page.plan(plan, PlanResult.NONE));
    }
    response.setContentType("text/html; charset=utf-8");
    page.rounds(status.rounds()).writeTo(response.getWriter());
  }

  /** Without Kerberos anyone can be the superuser, so there is nothing to keep from them. */
  private boolean maySeePaths(HttpServletRequest request) {
    String user = request.getRemoteUser();
    boolean proven = request.getAuthType() != null && !request.getAuthType().equals("simple");
    return !UserGroupInformation.isSecurityEnabled()
        || (proven
            && user != null
            && HttpServer2.userHasAdministratorAccess(getServletContext(), user));
  }

  private static void text(HttpServletResponse response, int code, String line) throws IOException {
    response.setStatus(code);
    response.setContentType("text/plain; charset=utf-8");
    response.getWriter().println(Printable.of(line));
  }
}
