package io.hdfslbm.evidence;

import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.load.Workload;

/**
 * Something that knows the load better than the opens do. Each kind improves what it can, and
 * leaves the rest of the workload as it is.
 */
@FunctionalInterface
public interface Evidence {
  Workload refine(Workload soFar, Nodes nodes);
}
