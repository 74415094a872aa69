package ginmw_test

import (
	"fmt"
	"net/http/httptest"

	"github.com/gin-gonic/gin"

	"github.com/hookvet/hookvet/core/hooktest"
	"github.com/hookvet/hookvet/core/provider"
	"github.com/hookvet/hookvet/ginmw"
)

func ExampleVerify() {
	gin.SetMode(gin.ReleaseMode)
	stripe := provider.Stripe("whsec_fake")
	r := gin.New()
	r.POST("/webhooks/stripe", ginmw.Verify(stripe), func(c *gin.Context) {
		var body struct{ Object string }
		err := c.ShouldBindJSON(&body)
		fmt.Println(ginmw.Event(c).Type(), body.Object, err)
	})

	r.ServeHTTP(httptest.NewRecorder(), hooktest.NewRequest(stripe, "/webhooks/stripe", nil))
	// Output: payment_intent.succeeded event <nil>
}
