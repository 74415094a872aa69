package fibermw_test

import (
	"fmt"
	"log"

	"github.com/gofiber/fiber/v2"

	"github.com/hookvet/hookvet/core/hooktest"
	"github.com/hookvet/hookvet/core/provider"
	"github.com/hookvet/hookvet/fibermw"
)

func ExampleVerify() {
	square := provider.Square("fake-key")
	app := fiber.New()
	app.Post("/webhooks/square", fibermw.Verify(square), func(c *fiber.Ctx) error {
		fmt.Println(fibermw.Event(c).Type())
		return fibermw.Ack(c)
	})

	resp, err := app.Test(hooktest.NewRequest(square, "/webhooks/square", nil))
	if err != nil {
		log.Fatal(err)
	}
	defer resp.Body.Close()
	fmt.Println(resp.StatusCode)
	// Output:
	// payment.updated
	// 200
}
