package io.hdfslbm.plan;

import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.load.LoadLevel;

/** A DataNode's modelled read load before and after a plan. */
public record NodeLoad(NodeInfo node, LoadLevel before, LoadLevel after) {}
