/** What the DataNodes really served, as their counters show it. It holds only values. */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.metrics;
