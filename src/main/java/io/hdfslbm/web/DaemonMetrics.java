package io.hdfslbm.web;

import com.google.common.base.CaseFormat;
import com.google.common.collect.Iterables;
import io.hdfslbm.daemon.StatusTracker;
import io.hdfslbm.status.DaemonStatus;
import java.io.Closeable;
import org.apache.hadoop.metrics2.MetricsCollector;
import org.apache.hadoop.metrics2.MetricsInfo;
import org.apache.hadoop.metrics2.MetricsRecordBuilder;
import org.apache.hadoop.metrics2.MetricsSource;
import org.apache.hadoop.metrics2.MetricsSystem;
import org.apache.hadoop.metrics2.impl.MetricsSystemImpl;
import org.apache.hadoop.metrics2.lib.Interns;

/**
 * The metrics2 source {@code LbmDaemon}. JMX shows it as {@code Hadoop:service=Lbm,name=LbmDaemon},
 * and its sinks have the prefix {@code lbm} in hadoop-metrics2.properties.
 */
public final class DaemonMetrics implements MetricsSource, Closeable {
  private static final String NAME = "LbmDaemon";

  private final StatusTracker tracker;
  private final MetricsSystem system = new MetricsSystemImpl();

  private DaemonMetrics(StatusTracker tracker) {
    this.tracker = tracker;
  }

  public static DaemonMetrics register(StatusTracker tracker) {
    DaemonMetrics metrics = new DaemonMetrics(tracker);
    metrics.system.init("Lbm").register(NAME, "Rounds and moves of hdfs-lbm", metrics);
    return metrics;
  }

  @Override
  public void getMetrics(MetricsCollector collector, boolean all) {
    DaemonStatus status = tracker.status();
    MetricsRecordBuilder record =
        collector
            .addRecord(NAME)
            .setContext("dfs")
            .tag(Interns.info("Nameservice", "The nameservice"), status.nameservice())
            .tag(Interns.info("Role", "What the daemon is doing"), status.role().toString());
    for (Metric metric :
        Iterables.concat(
            QueueMetrics.ofCluster(tracker.waiting()), Metric.of(status, tracker.totals()))) {
      MetricsInfo info =
          Interns.info(
              CaseFormat.LOWER_UNDERSCORE.to(CaseFormat.UPPER_CAMEL, metric.name()), metric.help());
      if (metric.isCounter()) {
        record.addCounter(info, (long) metric.value());
      } else if (metric.isKnown()) {
        record.addGauge(info, metric.value());
      }
    }
  }

  @Override
  public void close() {
    system.shutdown();
  }
}
