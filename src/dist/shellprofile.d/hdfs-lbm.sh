#!/usr/bin/env bash
# Adds "hdfs lbm COMMAND" and "hdfs --daemon start|stop|status lbm". Link to this file, don't copy it:
#
#   ln -s /opt/hdfs-lbm/share/shellprofile.d/hdfs-lbm.sh "$HADOOP_CONF_DIR/shellprofile.d/"
#
# A copy works too if HDFS_LBM_HOME is set in hadoop-env.sh.

if [[ ${HADOOP_SHELL_EXECNAME-} == hdfs ]] && ! declare -f hdfs_subcommand_lbm >/dev/null; then
  hadoop_add_subcommand lbm admin "move hot erasure-coded blocks apart"

  # shellcheck disable=SC2034 # Hadoop's scripts read these variables.
  function hdfs_subcommand_lbm {
    local home=${HDFS_LBM_HOME:-$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/../..}
    if [[ ! -x $home/bin/hdfs-lbm ]]; then
      hadoop_error "ERROR: There is no hdfs-lbm in $home. Set HDFS_LBM_HOME to the unpacked tarball."
      exit 2
    fi
    if [[ ${HADOOP_DAEMON_MODE:-default} == default ]]; then
      export HADOOP_HOME HADOOP_CONF_DIR JAVA_HOME HDFS_LBM_JAVA_HOME HDFS_LBM_JARS HDFS_LBM_OPTS
      exec "$home/bin/hdfs-lbm" "$@"
    fi

    [[ ${1-} == daemon ]] || set -- daemon "$@"
    HADOOP_SUBCMD_ARGS=("$@")
    HADOOP_SUBCMD_SUPPORTDAEMONIZATION=true
    HADOOP_CLASSNAME=io.hdfslbm.cli.Main
    [[ ${HDFS_LBM_JARS-} != bundled ]] || CLASSPATH="$home/lib/hadoop/*"
    hadoop_add_classpath "$home/lib/hdfs-lbm.jar" before
    # Hadoop's own Java may be older than 17.
    if [[ $HADOOP_DAEMON_MODE == start ]]; then
      JAVA=$(JAVA_HOME=${JAVA_HOME-} HDFS_LBM_JAVA_HOME=${HDFS_LBM_JAVA_HOME-} "$home/bin/hdfs-lbm" --which-java) || exit
    fi
    # Moves under way get their time before Hadoop sends SIGKILL.
    HADOOP_STOP_TIMEOUT=60
  }
fi
