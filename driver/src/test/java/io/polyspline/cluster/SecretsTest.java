package io.polyspline.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SecretsTest {
    @ParameterizedTest
    @CsvSource({
        "spark.authenticate.secret, hunter2",
        "spark.hadoop.fs.s3a.access.key, hunter2",
        "spark.hadoop.fs.s3a.session.token, hunter2",
        "spark.hadoop.fs.azure.account.key.me.dfs.core.windows.net, hunter2",
        "spark.hadoop.fs.azure.sas.box.me.blob.core.windows.net, hunter2",
        "spark.ssl.keyPassword, two words hunter2",
        "spark.executorEnv.MY_API_KEY, hunter2",
        "spark.driver.extraJavaOptions, -Xss1m -Ddb.password=hunter2 -Da=b",
        "spark.my.url, jdbc:db://me:hunter2@host/x",
        "spark.my.url, https://host/x?sig=1&token=hunter2"
    })
    void areHidden(String key, String value) {
        Secrets secrets = Secrets.inSettings(Map.of(key, value));
        assertThat(secrets.redact(Map.of(key, value))).containsEntry(key, "(redacted)");
        assertThat(secrets.hide("cannot use " + value + " here")).doesNotContain("hunter2");
    }

    @Test
    void otherSettingsAreKeptAndAShortSecretGarblesNoMessage() {
        Map<String, String> plain = Map.of(
                "spark.executor.memory", "4g",
                "spark.kerberos.keytab", "/etc/me.keytab",
                "spark.hadoop.fs.s3a.aws.credentials.provider", "org.example.Provider");
        assertThat(Secrets.inSettings(plain).redact(plain)).isEqualTo(plain);
        Map<String, String> brief = Map.of("spark.password", "a");
        assertThat(Secrets.inSettings(brief).redact(brief)).containsEntry("spark.password", "(redacted)");
        assertThat(Secrets.inSettings(brief).hide("a trial")).isEqualTo("a trial");
    }
}
