/**
 * Carries out a plan through Hadoop's Dispatcher. Each move is judged again just before it starts,
 * and is done only when the NameNode says so.
 */
@NullMarked
package io.hdfslbm.move;

import org.jspecify.annotations.NullMarked;
