/** What a round did, by the DataNodes' counters and the reads that followed it. */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.verdict;
