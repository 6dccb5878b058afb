/**
 * Asks the NameNode for nodes, layout and health, and keeps our lock and cool-down marks in HDFS.
 * Nothing here logs an open or touches an access time, so our own calls never look like demand.
 */
@NullMarked
package io.hdfslbm.hdfs;

import org.jspecify.annotations.NullMarked;
