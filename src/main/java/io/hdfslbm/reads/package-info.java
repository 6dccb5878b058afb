/** What the logs say was read, by file, slot and user, through renames. */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.reads;
