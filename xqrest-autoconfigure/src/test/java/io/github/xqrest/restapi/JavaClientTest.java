package io.github.xqrest.restapi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.marklogic.client.FailedRequestException;
import com.marklogic.client.ResourceNotFoundException;
import com.marklogic.client.admin.ServerConfigurationManager;
import com.marklogic.client.datamovement.DataMovementManager;
import com.marklogic.client.datamovement.WriteBatcher;
import com.marklogic.client.document.DocumentDescriptor;
import com.marklogic.client.document.DocumentPage;
import com.marklogic.client.document.DocumentPatchBuilder;
import com.marklogic.client.document.DocumentPatchBuilder.Position;
import com.marklogic.client.document.ServerTransform;
import com.marklogic.client.extensions.ResourceManager;
import com.marklogic.client.extensions.ResourceServices;
import com.marklogic.client.io.BytesHandle;
import com.marklogic.client.io.DocumentMetadataHandle;
import com.marklogic.client.io.Format;
import com.marklogic.client.io.QueryOptionsListHandle;
import com.marklogic.client.io.SearchHandle;
import com.marklogic.client.io.StringHandle;
import com.marklogic.client.pojo.PojoRepository;
import com.marklogic.client.pojo.annotation.Id;
import com.marklogic.client.query.DeleteQueryDefinition;
import com.marklogic.client.util.RequestParameters;
import io.github.xqrest.engine.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class JavaClientTest extends JavaClientFixture {
    public static class Pot {
        @Id
        public long id;

        public String glaze;
    }

    static class Kettle extends ResourceManager {
        ResourceServices services() {
            return getServices();
        }
    }

    @Test
    void theConnectionIsChecked() {
        assertThat(client.checkConnection().isConnected()).isTrue();
    }

    @Test
    void contentAndCollectionsAreWrittenAndReadTogetherOrApart() {
        String uri = "/d/Größe 1+&.xml";
        xml.write(uri, in("a"), text("<a>ü</a>"));
        DocumentMetadataHandle metadata = new DocumentMetadataHandle();
        assertThat(xml.read(uri, metadata, new StringHandle()).get()).isEqualTo("<a>ü</a>");
        assertThat(metadata.getCollections()).containsExactly("a");
        xml.writeMetadata(uri, in("b", "c"));
        assertThat(xml.readMetadata(uri, new DocumentMetadataHandle()).getCollections())
                .containsExactlyInAnyOrder("b", "c");
        xml.writeDefaultMetadata(uri);
        assertThat(xml.readMetadata(uri, new DocumentMetadataHandle()).getCollections())
                .isEmpty();
        xml.delete(uri);
        assertThat(xml.exists(uri)).isNull();
        assertThatThrownBy(() -> xml.read(uri, metadata, new StringHandle()))
                .isInstanceOf(ResourceNotFoundException.class);
    }

    @Test
    void textAndBinaryStayAsTheyAre() {
        client.newTextDocumentManager().write("/d/a.txt", new StringHandle("héllo"));
        client.newBinaryDocumentManager()
                .write("/d/a.png", new BytesHandle(new byte[] {0, -1, 10}).withMimetype("image/png"));
        assertThat(read("/d/a.txt")).isEqualTo("héllo");
        assertThat(client.newBinaryDocumentManager()
                        .read("/d/a.png", new BytesHandle(), 1, 2)
                        .get())
                .containsExactly(-1, 10);
        assertThat(client.newDocumentManager().exists("/d/a.png").getFormat()).isEqualTo(Format.BINARY);
    }

    @Test
    void aVersionGuardsAWrite() {
        json.write("/d/v.json", text("{'n':1}"));
        DocumentDescriptor seen = json.exists("/d/v.json");
        json.write(seen, text("{'n':2}"));
        assertThatThrownBy(() -> json.write(seen, text("{'n':3}"))).isInstanceOf(FailedRequestException.class);
        assertThat(read("/d/v.json")).isEqualTo("{'n':2}");
    }

    @Test
    void theServerNamesADocument() {
        String uri = json.create(
                        json.newDocumentUriTemplate("json").withDirectory("/made/"), in("made"), text("{'n':1}"))
                .getUri();
        assertThat(uri).startsWith("/made/");
        assertThat(json.readMetadata(uri, new DocumentMetadataHandle()).getCollections())
                .containsExactly("made");
    }

    @Test
    void severalDocumentsAreWrittenAndRead() {
        json.write(json.newWriteSet()
                .add("/d/Köln \"1\".json", text("{'n':1}"))
                .add("/d/2.json", in("own"), text("{'n':2}")));
        try (DocumentPage page = json.read("/d/Köln \"1\".json", "/none.json", "/d/2.json")) {
            assertThat(Values.each(
                            page,
                            one -> one.getUri()
                                    + one.getContent(new StringHandle()).get()))
                    .containsExactly("/d/Köln \"1\".json{\"n\":1}", "/d/2.json{\"n\":2}");
        }
        try (DocumentPage page = json.readMetadata("/d/2.json")) {
            assertThat(page.next().getMetadata(new DocumentMetadataHandle()).getCollections())
                    .containsExactly("own");
        }
    }

    @Test
    void aBulkWriteStoresAllOrNothing() {
        assertThatThrownBy(() -> json.write(
                        json.newWriteSet().add("/d/good.json", text("{}")).add("/d/bad.json", text("{"))))
                .hasMessageContaining("/d/bad.json");
        assertThat(json.exists("/d/good.json")).isNull();
    }

    @Test
    void aBatcherWritesAndACollectionIsDeleted() {
        DataMovementManager movement = client.newDataMovementManager();
        WriteBatcher batcher = movement.newWriteBatcher().withBatchSize(20).withThreadCount(2);
        movement.startJob(batcher);
        IntStream.range(0, 50).forEach(n -> batcher.add("/w/" + n + ".json", in("batch"), text("{'n':" + n + "}")));
        batcher.flushAndWait();
        movement.stopJob(batcher);
        assertThat(queries.search(Q.collection("batch"), new SearchHandle()).getTotalResults())
                .isEqualTo(50);
        DeleteQueryDefinition delete = queries.newDeleteDefinition();
        delete.setCollections("batch");
        queries.delete(delete);
        assertThat(queries.search(Q.directory(true, "/w/"), new SearchHandle()).getTotalResults())
                .isZero();
    }

    @Test
    void transformsRunOnWritesAndReads() {
        xml.write("/d/t.xml", text("<a/>"), new ServerTransform("wrap").addParameter("n", "1"));
        assertThat(xml.read("/d/t.xml", new StringHandle(), new ServerTransform("wrap").addParameter("n", "2"))
                        .get())
                .isEqualTo("<by n=\"2\"><by n=\"1\"><a/></by></by>");
    }

    @Test
    void xmlAndItsCollectionsArePatched() {
        xml.write("/d/p.xml", in("old"), text("<p k='1'><a>1</a><b/><n>2</n></p>"));
        DocumentPatchBuilder patch = xml.newPatchBuilder();
        patch.insertFragment("/p/a", Position.BEFORE, "<first/>")
                .replaceValue("/p/a", "x < y")
                .replaceValue("/p/@k", 2)
                .delete("/p/b")
                .replaceInsertFragment("c", "/p", Position.LAST_CHILD, "<c/>")
                .replaceApply("/p/n", patch.call().multiply(3))
                .addCollection("new")
                .deleteCollection("old");
        xml.patch("/d/p.xml", patch.build());
        assertThat(read("/d/p.xml")).isEqualTo("<p k='2'><first/><a>x &lt; y</a><n>6</n><c/></p>");
        assertThat(xml.readMetadata("/d/p.xml", new DocumentMetadataHandle()).getCollections())
                .containsExactly("new");
    }

    @Test
    void jsonAndItsCollectionsArePatched() {
        json.write("/d/p.json", text("{'a':1.50,'l':[{'id':1},{'id':2}],'o':{'x y':null}}"));
        DocumentPatchBuilder patch = json.newPatchBuilder();
        patch.insertFragment("/array-node('l')", Position.LAST_CHILD, "3")
                .delete("/l[id eq 1]")
                .replaceValue("/o/node('x y')", true)
                .insertFragment("/o", Position.BEFORE, "{\"m\":[]}")
                .addCollection("new");
        json.patch("/d/p.json", patch.build());
        assertThat(read("/d/p.json")).matches("\\{'a':1.50?,'l':\\[\\{'id':2},3],'m':\\[],'o':\\{'x y':true}}");
        assertThat(json.readMetadata("/d/p.json", new DocumentMetadataHandle()).getCollections())
                .containsExactly("new");
    }

    @Test
    void objectsAreStoredAndFound() {
        PojoRepository<Pot, Long> pots = client.newPojoRepository(Pot.class, Long.class);
        Pot pot = new Pot();
        pot.id = 7;
        pot.glaze = "celadon";
        pots.write(pot, "fine");
        assertThat(pots.read(7L).glaze).isEqualTo("celadon");
        assertThat(pots.search(pots.getQueryBuilder().value("glaze", "celadon"), 1)
                        .next()
                        .id)
                .isEqualTo(7);
        assertThat(pots.count("fine")).isOne();
        pots.deleteAll();
        assertThat(pots.exists(7L)).isFalse();
    }

    @Test
    void anExtensionIsCalled() {
        ResourceServices kettle = client.init("kettle", new Kettle()).services();
        for (int cups : List.of(0, 1, 2)) {
            RequestParameters parameters = new RequestParameters();
            parameters.add("cups", String.valueOf(cups));
            ResourceServices.ServiceResultIterator results = kettle.get(parameters);
            List<String> all = new ArrayList<>();
            results.forEachRemaining(
                    result -> all.add(result.getContent(new StringHandle()).get()));
            assertThat(all).hasSize(cups).allMatch(cup -> cup.startsWith("<cup>"));
        }
        assertThat(kettle.post(
                                new RequestParameters(),
                                new StringHandle[] {text("<a/>"), text("<b/>")},
                                new StringHandle())
                        .get())
                .isEqualTo("<got>2</got>");
        assertThatThrownBy(() -> kettle.delete(new RequestParameters(), new StringHandle()))
                .hasMessageContaining("It is hot.");
    }

    @Test
    void theConfigurationIsRead() {
        ServerConfigurationManager configuration = client.newServerConfigManager();
        configuration.readConfiguration();
        assertThat(configuration.getUpdatePolicy()).isEqualTo(ServerConfigurationManager.UpdatePolicy.VERSION_OPTIONAL);
        assertThat(queries.optionsList(new QueryOptionsListHandle()).getValuesMap())
                .containsOnlyKeys("teas");
        assertThat(configuration
                        .newQueryOptionsManager()
                        .readOptions("teas", new StringHandle().withFormat(Format.JSON))
                        .get())
                .contains("\"json-property\":\"kind\"");
        assertThat(configuration
                        .newTransformExtensionsManager()
                        .listTransforms(text("<a/>"))
                        .get())
                .contains("wrap");
        assertThat(configuration
                        .newResourceExtensionsManager()
                        .listServices(text("<a/>"))
                        .get())
                .contains("kettle");
    }

    @Test
    void whatIsNotOfferedIsRefusedWithTheWayRound() {
        assertThatThrownBy(client::openTransaction).hasMessageContaining("A bulk write is one transaction");
        assertThatThrownBy(() -> client.newServerEval().xquery("1").eval())
                .hasMessageContaining("Put the query into an extension");
        assertThatThrownBy(() -> client.newServerConfigManager()
                        .newQueryOptionsManager()
                        .writeOptions("teas", text("<options " + SEARCH + "/>")))
                .hasMessageContaining("rest-api or ml-modules folder");
        assertThatThrownBy(() -> xml.write(
                        "/d/x.xml",
                        in().withPermission("reader", DocumentMetadataHandle.Capability.READ),
                        text("<a/>")))
                .hasMessageContaining("no permissions");
    }
}
