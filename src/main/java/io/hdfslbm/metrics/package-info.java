/** What the DataNodes really served, from the counters on their JMX pages or in a recorded file. */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.metrics;
