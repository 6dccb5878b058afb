/** The one model of the queues: how busy each disk is, and how long a read waits there. */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.queue;
