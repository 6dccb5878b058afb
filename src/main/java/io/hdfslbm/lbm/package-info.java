/** The paper's method. Start with {@code LocalBlockMigration}. */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.lbm;
