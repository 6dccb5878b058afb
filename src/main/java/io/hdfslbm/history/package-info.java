/** The week's record of where readers waited, and of the tables and users behind that. */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.history;
