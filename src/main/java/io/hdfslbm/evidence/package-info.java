/** Each source that refines the load. {@code Sources} chooses among them. */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.evidence;
