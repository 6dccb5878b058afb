#!/usr/bin/env bash
# Adds "hdfs lbm COMMAND" and "hdfs --daemon start|stop|status lbm", and gives the placement policies
# and the DataNode plugin to the commands that load them. Link to this file, don't copy it:
#
#   ln -s /opt/hdfs-lbm/share/shellprofile.d/hdfs-lbm.sh "$HADOOP_CONF_DIR/shellprofile.d/"
#
# A copy works too if HDFS_LBM_HOME is set in hadoop-env.sh.

if [[ ${HADOOP_SHELL_EXECNAME-} == hdfs ]] && ! declare -f hdfs_subcommand_lbm >/dev/null; then
  hadoop_add_subcommand lbm admin "move hot erasure-coded blocks apart"
  hadoop_add_profile lbm

  function _lbm_home {
    echo "${HDFS_LBM_HOME:-$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/../..}"
  }

  # Hadoop does not know the subcommand yet when it calls the classpath hook.
  function _lbm_hadoop_finalize {
    case ${HADOOP_SUBCMD-} in
      namenode | secondarynamenode | datanode | balancer | mover | fsImageValidation)
        hadoop_add_classpath "$(_lbm_home)/lib/hdfs-lbm-server.jar" before
        ;;
    esac
  }

  # Runs the launcher with Hadoop's options for Java, and then these.
  function _lbm_launch {
    local heap=${HADOOP_HEAPSIZE_MAX:-${HADOOP_HEAPSIZE-}} more=$1
    shift
    [[ $heap =~ ^[0-9]+$ ]] && heap+=m
    HDFS_LBM_OPTS="${heap:+-Xmx$heap} ${HADOOP_OPTS-} $more ${HDFS_LBM_OPTS-}"
    export HADOOP_HOME HADOOP_CONF_DIR JAVA_HOME HDFS_LBM_JAVA_HOME HDFS_LBM_JARS HDFS_LBM_OPTS
    exec "$(_lbm_home)/bin/hdfs-lbm" "$@"
  }

  # shellcheck disable=SC2034 # Hadoop's scripts read these variables.
  function hdfs_subcommand_lbm {
    local home
    home=$(_lbm_home)
    if [[ ! -x $home/bin/hdfs-lbm ]]; then
      hadoop_error "ERROR: There is no hdfs-lbm in $home. Set HDFS_LBM_HOME to the unpacked tarball."
      exit 2
    fi
    [[ ${HADOOP_DAEMON_MODE:-default} != default ]] || _lbm_launch "${HADOOP_CLIENT_OPTS-}" "$@"

    [[ ${1-} != daemon ]] || shift
    if [[ -n ${HADOOP_LOG_DIR-} ]]; then
      set -- "-Ddfs.lbm.log-file=$HADOOP_LOG_DIR/hadoop-${HADOOP_IDENT_STRING:-$USER}-lbm-$HOSTNAME.log" "$@"
    fi
    HADOOP_SUBCMD_ARGS=(daemon "$@")
    HADOOP_SUBCMD_SUPPORTDAEMONIZATION=true
    HADOOP_CLASSNAME=io.hdfslbm.cli.Main
    [[ ${HDFS_LBM_JARS-} != bundled ]] || CLASSPATH="$home/lib/hadoop/*"
    hadoop_add_classpath "$home/lib/hdfs-lbm.jar" before
    if [[ $HADOOP_DAEMON_MODE == start ]]; then
      # Hadoop says only "Cannot set priority" of a daemon that dies at once.
      (_lbm_launch "" daemon --check "$@") || exit
      # Hadoop's own Java may be older than 17, and HADOOP_OPTS may be meant for that.
      JAVA=$(_lbm_launch "" --which-java) || exit
      HADOOP_OPTS="-XX:+IgnoreUnrecognizedVMOptions ${HADOOP_OPTS-}"
    fi
    # Moves under way get their time before Hadoop sends SIGKILL.
    HADOOP_STOP_TIMEOUT=60
  }
fi
