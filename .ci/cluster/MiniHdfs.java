import java.io.File;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.MiniDFSCluster;

/** Runs a name node and a data node on loopback, with their files in the working directory, until it is killed. */
final class MiniHdfs {
    public static void main(String[] args) throws Exception {
        MiniDFSCluster cluster =
                new MiniDFSCluster.Builder(new Configuration(), new File("hdfs").getAbsoluteFile()).build();
        cluster.waitActive();
        System.out.printf(
                "Ready on ports %d and %d%n",
                cluster.getNameNodePort(),
                cluster.getNameNode().getHttpAddress().getPort());
        Thread.currentThread().join();
    }
}
