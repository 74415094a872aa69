package hooktest

import (
	"cmp"
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/hookvet/hookvet/internal/engine"
	"github.com/hookvet/hookvet/internal/wire"
)

// A sample is a made-up event, before it is signed. Each # becomes one number.
type sample struct {
	body          string
	header, value string // a header that the sender always adds
	param         string // a query parameter that the sender sets to that number
}

const genericBody = `{"id":"evt_#","type":"payment.succeeded","data":{"amount":1250,"currency":"EUR"}}`

func fillInSample(provider string, req *engine.Request) {
	s := samples[provider]
	number := strconv.FormatInt(1e14+rand.Int64N(9e14), 10) //nolint:gosec // only has to differ from the last
	base, query, _ := strings.Cut(req.URL, "?")
	if s.param != "" {
		given, _ := wire.ParseQuery(query)
		number = cmp.Or(given.Get(s.param), number)
		req.URL = base + "?" + wire.SetQuery(query, s.param, number)
	}
	req.Body = []byte(strings.ReplaceAll(cmp.Or(s.body, genericBody), "#", number))
	if s.header != "" && req.Header.Get(s.header) == "" {
		req.Header.Set(s.header, strings.ReplaceAll(s.value, "#", number))
	}
}

// samples leaves out the providers for which genericBody will do.
var samples = map[string]sample{
	"adyen":        {body: `{"live":"false","notificationItems":[{"NotificationRequestItem":{"amount":{"currency":"EUR","value":1250},"eventCode":"AUTHORISATION","merchantAccountCode":"ExampleShop","merchantReference":"order-#","pspReference":"PSP#","success":"true"}}]}`},
	"bitbucket":    {body: `{"repository":{"full_name":"example/demo"},"pullrequest":{"id":#}}`, header: "X-Event-Key", value: "pullrequest:created"},
	"calendly":     {body: `{"event":"invitee.created","payload":{"email":"user-#@example.com","status":"active"}}`},
	"checkoutcom":  {body: `{"id":"evt_#","type":"payment_approved","data":{"id":"pay_#","amount":1250,"currency":"EUR"}}`},
	"coinbase":     {body: `{"id":1,"event":{"id":"evt-#","type":"charge:confirmed","data":{"code":"C#"}}}`},
	"craftgate":    {body: `{"eventType":"API_AUTH","status":"SUCCESS","payloadId":"#"}`},
	"discord":      {body: `{"id":"#","application_id":"1","type":2,"version":1,"data":{"name":"hello"}}`},
	"docusign":     {body: `{"event":"envelope-completed","retryCount":0,"data":{"envelopeId":"env-#"}}`},
	"dropbox":      {body: `{"list_folder":{"accounts":["dbid:#"]}}`},
	"gitea":        {body: `{"ref":"refs/heads/main","after":"#","repository":{"full_name":"example/demo"}}`, header: "X-Gitea-Event", value: "push"},
	"github":       {body: `{"action":"opened","issue":{"number":#},"repository":{"full_name":"example/demo"}}`, header: "X-GitHub-Event", value: "issues"},
	"gitlab":       {body: `{"object_kind":"push","ref":"refs/heads/main","after":"#"}`, header: "X-Gitlab-Event", value: "Push Hook"},
	"gocardless":   {body: `{"events":[{"id":"EV#","resource_type":"payments","action":"confirmed","links":{"payment":"PM#"}}],"meta":{"webhook_id":"WB#"}}`},
	"hubspot":      {body: `[{"eventId":#,"portalId":1,"subscriptionType":"contact.creation","attemptNumber":0,"objectId":#}]`},
	"intercom":     {body: `{"type":"notification_event","id":"notif_#","topic":"conversation.user.created","delivery_attempts":1}`},
	"iyzico":       {body: `{"iyziEventType":"API_AUTH","paymentId":#,"paymentConversationId":"order-#","status":"SUCCESS","iyziReferenceCode":"ref-#"}`},
	"klogs":        {body: `{"ownerId":"owner-1","cardId":"card-#","tenantId":"tenant-1"}`},
	"lemonsqueezy": {body: `{"meta":{"event_name":"order_created"},"data":{"type":"orders","id":"#","attributes":{"total":1250}}}`},
	"line":         {body: `{"destination":"U1","events":[{"type":"message","webhookEventId":"E#","message":{"type":"text","text":"hello"}}]}`},
	"linear":       {body: `{"action":"create","type":"Issue","data":{"id":"issue-#"}}`},
	"mailgun":      {body: `{"signature":{"timestamp":"0","token":"token#"},"event-data":{"id":"evt-#","event":"delivered","recipient":"user@example.com"}}`},
	"mercadopago":  {body: `{"id":1,"type":"payment","action":"payment.updated","data":{"id":"#"}}`, header: "X-Request-Id", value: "request-#", param: "data.id"},
	"meta":         {body: `{"object":"page","entry":[{"id":"1","messaging":[{"message":{"mid":"m_#","text":"hello"}}]}]}`},
	"mollie":       {body: `{"resource":"event","id":"event_#","type":"payment-link.paid","entityId":"pl_#"}`},
	"mux":          {body: `{"id":"evt-#","type":"video.asset.ready","data":{"id":"asset-#"}}`},
	"mvpay":        {body: `{"processID":"P#","amount":250.50,"userID":"42","type":"deposit","status":"success","trackingID":"T#"}`},
	"notion":       {body: `{"id":"evt-#","type":"page.created","entity":{"id":"page-#","type":"page"}}`},
	"paddle":       {body: `{"event_id":"evt_#","event_type":"transaction.completed","data":{"id":"txn_#"}}`},
	"pagerduty":    {body: `{"event":{"id":"E#","event_type":"incident.triggered","data":{"id":"P#"}}}`},
	"paystack":     {body: `{"event":"charge.success","data":{"reference":"ref-#","amount":1250,"currency":"NGN"}}`},
	"paytr":        {body: `merchant_oid=ORDER#&status=success&total_amount=1250&payment_amount=1250&currency=TL`},
	"pientegra":    {body: `{"eventId":"evt-#","eventType":"intent.approved","occurredAt":"2026-01-01T00:00:00Z","intent":{"id":"intent-#","referenceNo":"REF#","externalUserId":"user-1","amount":"125000","currency":"TRY","status":"APPROVED"}}`},
	"plenigo":      {body: `{"entityType":"ORDER","callbackType":"CREATION","entityId":"#","entity":{"orderId":#,"accumulatedPrice":12.50,"currency":"EUR"}}`},
	"razorpay":     {body: `{"entity":"event","event":"payment.captured","payload":{"payment":{"entity":{"id":"pay_#","amount":1250}}}}`},
	"sendgrid":     {body: `[{"email":"user@example.com","event":"delivered","sg_event_id":"evt-#"}]` + "\r\n"},
	"sentry":       {body: `{"action":"created","data":{"issue":{"id":"#"}}}`, header: "Sentry-Hook-Resource", value: "issue"},
	"shopify":      {body: `{"id":#,"total_price":"12.50","currency":"EUR"}`, header: "X-Shopify-Topic", value: "orders/create"},
	"slack":        {body: `{"type":"event_callback","event_id":"Ev#","event":{"type":"app_mention","text":"hello"}}`},
	"square":       {body: `{"event_id":"evt-#","type":"payment.updated","data":{"type":"payment","id":"pay-#"}}`},
	"stripe":       {body: `{"id":"evt_#","object":"event","type":"payment_intent.succeeded","data":{"object":{"id":"pi_#","object":"payment_intent","amount":1250,"currency":"eur"}}}`},
	"telegram":     {body: `{"update_id":#,"message":{"message_id":1,"chat":{"id":1,"type":"private"},"text":"hello"}}`},
	"twilio":       {body: `MessageSid=SM#&From=%2B15005550001&To=%2B15005550006&Body=hello`},
	"typeform":     {body: `{"event_id":"E#","event_type":"form_response","form_response":{"form_id":"form1"}}`},
	"twitch":       {body: `{"subscription":{"id":"sub-1","type":"channel.follow","status":"enabled"},"event":{"user_id":"#"}}`, header: "Twitch-Eventsub-Message-Type", value: "notification"},
	"vercel":       {body: `{"id":"evt-#","type":"deployment.created","payload":{"deployment":{"id":"dpl_#"}}}`},
	"woocommerce":  {body: `{"id":#,"status":"processing","currency":"EUR","total":"12.50"}`, header: "X-WC-Webhook-Topic", value: "order.created"},
	"workos":       {body: `{"id":"event_#","event":"dsync.user.created","data":{"id":"user_#"}}`},
	"xero":         {body: `{"events":[{"resourceId":"invoice-#","eventCategory":"INVOICE","eventType":"UPDATE"}],"firstEventSequence":1,"lastEventSequence":1,"entropy":"E#"}`},
	"xsignature":   {body: `{"event_id":"evt_#","type":"payment.succeeded","data":{"amount":1250,"currency":"EUR"}}`},
	"zendesk":      {body: `{"id":"evt-#","type":"zen:event-type:ticket.created","detail":{"id":"#"}}`},
	"zoom":         {body: `{"event":"meeting.started","payload":{"object":{"id":"#"}}}`},
}
