package io.github.xqrest.restapi;

import com.marklogic.client.DatabaseClient;
import com.marklogic.client.DatabaseClientFactory;
import com.marklogic.client.document.JSONDocumentManager;
import com.marklogic.client.document.XMLDocumentManager;
import com.marklogic.client.io.DocumentMetadataHandle;
import com.marklogic.client.io.Format;
import com.marklogic.client.io.StringHandle;
import com.marklogic.client.query.QueryManager;
import com.marklogic.client.query.StructuredQueryBuilder;
import io.github.xqrest.search.SearchResult;
import io.github.xqrest.support.Server;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;

/** A server with a few documents, and MarkLogic's own Java client connected to it. */
abstract class JavaClientFixture {
    static final String SEARCH = "xmlns='http://marklogic.com/appservices/search'";
    static final StructuredQueryBuilder Q = new StructuredQueryBuilder("teas");

    static Server server;
    static DatabaseClient client;

    final JSONDocumentManager json = client.newJSONDocumentManager();
    final XMLDocumentManager xml = client.newXMLDocumentManager();
    final QueryManager queries = client.newQueryManager();

    @BeforeAll
    static void start() {
        server = Server.start(
                        Server.temporaryFolder(),
                        "xqrest.rest-api.documents.enabled=true",
                        "xqrest.rest-api.documents.write-role=admin")
                .files(
                        "rest-api/config/options/teas.xml",
                        """
            <options xmlns='http://marklogic.com/appservices/search'>
              <constraint name='kind'><range type='xs:string'><json-property>kind</json-property></range></constraint>
              <constraint name='price'><range type='xs:int' facet='false'><json-property>price</json-property></range></constraint>
              <constraint name='note'><word><json-property>note</json-property></word></constraint>
              <constraint name='name'><value><json-property>name</json-property></value></constraint>
              <constraint name='in'><collection facet='false'/></constraint>
              <values name='kind'><range type='xs:string'><json-property>kind</json-property></range></values>
              <values name='price'><range type='xs:int'><json-property>price</json-property></range></values>
              <default-suggestion-source ref='name'/>
            </options>""",
                        "rest-api/transforms/wrap.xqy",
                        """
            xquery version '1.0-ml'; module namespace w = 'http://marklogic.com/rest-api/transform/wrap';
            declare function w:transform($context, $params, $content) { document { <by n='{ map:get($params, "n") }'>{ $content }</by> } };""",
                        "rest-api/ext/kettle.xqy",
                        """
            xquery version '1.0-ml'; module namespace k = 'http://marklogic.com/rest-api/resource/kettle';
            declare function k:get($context, $params) { for $n in 1 to xs:int(map:get($params, 'cups')) return document { <cup>{ $n }</cup> } };
            declare function k:post($context, $params, $input) { document { <got>{ count($input) }</got> } };
            declare function k:delete($context, $params) { fn:error((), 'RESTAPI-SRVEXERR', (409, 'Conflict', 'It is hot.')) };""");
        client = DatabaseClientFactory.newClient(
                "127.0.0.1", server.port(), "Documents", new DatabaseClientFactory.BasicAuthContext("admin", "admin"));
        JSONDocumentManager documents = client.newJSONDocumentManager();
        documents.write(documents
                .newWriteSet()
                .addDefault(in("teas"))
                .add(
                        "/t/sencha",
                        text(
                                "{'name':'Sencha','kind':'green','price':4,'note':'grassy and sweet','from':{'land':'Japan'}}"))
                .add(
                        "/t/matcha",
                        text(
                                "{'name':'Matcha','kind':'green','price':19,'note':'sweet powder','from':{'land':'Japan'}}"))
                .add(
                        "/t/x/assam",
                        in("teas", "strong"),
                        text("{'name':'Assam','kind':'black','price':3,'note':'malty','from':{'land':'India'}}")));
        client.newXMLDocumentManager().write("/t/cup", text("<cup size='big'><ml>200</ml></cup>"));
    }

    @AfterAll
    static void stop() {
        client.release();
        server.close();
    }

    static StringHandle text(String content) {
        return new StringHandle(content.replace('\'', '"'))
                .withFormat(content.startsWith("<") ? Format.XML : Format.JSON);
    }

    static DocumentMetadataHandle in(String... collections) {
        return new DocumentMetadataHandle().withCollections(collections);
    }

    static String read(String uri) {
        return server.get(SearchResult.linkTo(uri)).text().replace('"', '\'');
    }
}
