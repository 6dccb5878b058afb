/** The DataNodes' counters as values, with their checks and files. */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.counters;
