package provider

import "github.com/hookvet/hookvet/core"

type entry struct {
	build    func(param string, secrets ...string) core.Provider
	param    string // the name of its Lookup parameter, if it has one
	evidence string
	aliasOf  string
	// The sender takes only its own acknowledgement's status, or body.
	exactStatus, exactBody bool
}

// What a declaration rests on.
const (
	fromSDK          = "its own code" // an SDK, plugin, sample or server of the sender's
	fromDocs         = "its docs"
	fromThirdParties = "third parties"
)

var catalog = map[string]entry{
	"adyen":            {build: plain(Adyen), evidence: fromSDK},
	"bitbucket":        {build: plain(Bitbucket), evidence: fromThirdParties},
	"calendly":         {build: plain(Calendly), evidence: fromDocs},
	"checkoutcom":      {build: plain(CheckoutCom), evidence: fromDocs},
	"clerk":            {build: plain(Clerk), evidence: fromSDK, aliasOf: "standardwebhooks"},
	"coinbase":         {build: plain(Coinbase), evidence: fromSDK, exactStatus: true},
	"craftgate":        {build: plain(Craftgate), evidence: fromSDK},
	"discord":          {build: plain(Discord), evidence: fromSDK},
	"docusign":         {build: plain(DocuSign), evidence: fromDocs},
	"dropbox":          {build: plain(Dropbox), evidence: fromSDK, exactStatus: true},
	"gitea":            {build: plain(Gitea), evidence: fromSDK},
	"github":           {build: plain(GitHub), evidence: fromSDK},
	"gitlab":           {build: plain(GitLab), evidence: fromDocs},
	"gocardless":       {build: plain(GoCardless), evidence: fromSDK},
	"hubspot":          {build: plain(HubSpot), evidence: fromSDK},
	"intercom":         {build: plain(Intercom), evidence: fromSDK},
	"iyzico":           {build: IyzicoMerchant, param: "merchant_id", evidence: fromSDK + " (hosted page), " + fromDocs},
	"klogs":            {build: KlogsFields, param: "hash_fields", evidence: fromDocs},
	"lemonsqueezy":     {build: plain(LemonSqueezy), evidence: fromSDK, exactStatus: true},
	"line":             {build: plain(LINE), evidence: fromSDK},
	"linear":           {build: plain(Linear), evidence: fromSDK, exactStatus: true},
	"mailgun":          {build: plain(Mailgun), evidence: fromSDK, exactStatus: true},
	"mercadopago":      {build: plain(MercadoPago), evidence: fromSDK},
	"meta":             {build: Meta, param: "verify_token", evidence: fromSDK, exactStatus: true},
	"mollie":           {build: plain(Mollie), evidence: fromSDK},
	"mux":              {build: plain(Mux), evidence: fromSDK},
	"mvpay":            {build: plain(MVPay), evidence: fromDocs, exactStatus: true},
	"notion":           {build: plain(Notion), evidence: fromSDK},
	"openai":           {build: plain(OpenAI), evidence: fromSDK, aliasOf: "standardwebhooks"},
	"paddle":           {build: plain(Paddle), evidence: fromSDK, exactStatus: true},
	"pagerduty":        {build: plain(PagerDuty), evidence: fromSDK},
	"paystack":         {build: plain(Paystack), evidence: fromSDK, exactStatus: true},
	"paytr":            {build: PayTR, param: "merchant_salt", evidence: fromSDK, exactStatus: true, exactBody: true},
	"pientegra":        {build: plain(Pientegra), evidence: fromDocs},
	"plenigo":          {build: plain(Plenigo), evidence: fromDocs},
	"polar":            {build: plain(Polar), evidence: fromSDK, aliasOf: "standardwebhooks"},
	"razorpay":         {build: plain(Razorpay), evidence: fromSDK},
	"replicate":        {build: plain(Replicate), evidence: fromSDK, aliasOf: "standardwebhooks"},
	"resend":           {build: plain(Resend), evidence: fromSDK, aliasOf: "standardwebhooks"},
	"sendgrid":         {build: plain(SendGrid), evidence: fromSDK},
	"sentry":           {build: plain(Sentry), evidence: fromSDK},
	"shopify":          {build: plain(Shopify), evidence: fromSDK},
	"slack":            {build: plain(Slack), evidence: fromSDK},
	"square":           {build: plain(Square), evidence: fromSDK},
	"standardwebhooks": {build: plain(StandardWebhooks), evidence: fromSDK},
	"stripe":           {build: plain(Stripe), evidence: fromSDK},
	"supabase":         {build: plain(Supabase), evidence: fromSDK, aliasOf: "standardwebhooks"},
	"svix":             {build: plain(Svix), evidence: fromSDK, aliasOf: "standardwebhooks"},
	"telegram":         {build: plain(Telegram), evidence: fromSDK},
	"twilio":           {build: plain(Twilio), evidence: fromSDK},
	"twitch":           {build: plain(Twitch), evidence: fromSDK},
	"typeform":         {build: plain(Typeform), evidence: fromThirdParties},
	"vercel":           {build: plain(Vercel), evidence: fromDocs},
	"woocommerce":      {build: plain(WooCommerce), evidence: fromSDK},
	"workos":           {build: plain(WorkOS), evidence: fromSDK, exactStatus: true},
	"xero":             {build: plain(Xero), evidence: fromDocs, exactStatus: true, exactBody: true},
	"xsignature":       {build: plain(XSignature), evidence: fromThirdParties},
	"zendesk":          {build: plain(Zendesk), evidence: fromDocs},
	"zoom":             {build: plain(Zoom), evidence: fromSDK},
}

func plain(build func(secrets ...string) core.Provider) func(string, ...string) core.Provider {
	return func(_ string, secrets ...string) core.Provider { return build(secrets...) }
}
