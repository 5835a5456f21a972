openapi: 3.0.3
info:
  title: Library
  version: 2.1.0
servers:
  - url: https://library.example.com/v2
tags:
  - name: books
    description: The catalogue
security:
  - oauth: [books:write]
paths:
  /books:
    get:
      operationId: listBooks
      tags: [books]
      security: []
      parameters:
        - { name: limit, in: query, schema: { type: integer, minimum: 1, maximum: 50, default: 20 } }
        - { name: tags, in: query, explode: false, schema: { type: array, items: { type: string } } }
      responses:
        200:
          description: The books
          content:
            application/json:
              schema: { type: array, items: { $ref: '#/components/schemas/Book' } }
    post:
      operationId: addBook
      tags: [books]
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/Book' }
          application/x-www-form-urlencoded:
            schema: { $ref: '#/components/schemas/Book' }
      responses:
        201:
          description: Added
          headers:
            Location: { schema: { type: string } }
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Book' }
        409:
          description: The title is taken
  /books/{id}:
    parameters:
      - $ref: '#/components/parameters/BookId'
    get:
      operationId: getBook
      summary: Find a book
      security: []
      responses:
        200:
          description: The book
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Book' }
    delete:
      responses:
        204:
          description: Removed
  /books/{id}/cover:
    parameters:
      - $ref: '#/components/parameters/BookId'
    put:
      operationId: uploadCover
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              type: object
              required: [image]
              properties:
                image: { type: string, format: binary }
                width: { type: integer, minimum: 1 }
            encoding:
              image: { contentType: 'image/png, image/jpeg' }
      responses:
        204:
          description: Stored
    get:
      operationId: getCover
      security: []
      responses:
        200:
          description: The cover
          content:
            image/png:
              schema: { type: string, format: binary }
  /books/{id}:lend:
    post:
      operationId: lendBook
      parameters:
        - $ref: '#/components/parameters/BookId'
      requestBody:
        required: true
        content:
          application/json:
            schema: { type: object, required: [days], properties: { days: { type: integer } } }
      responses:
        202:
          description: Reserved
components:
  parameters:
    BookId: { name: id, in: path, required: true, schema: { type: integer } }
  securitySchemes:
    oauth:
      type: oauth2
      flows:
        clientCredentials:
          tokenUrl: https://library.example.com/token
          scopes: { 'books:write': Change the catalogue }
  schemas:
    Book:
      type: object
      required: [id, title]
      properties:
        id: { type: integer, readOnly: true }
        title: { type: string, minLength: 1 }
        format: { type: string, enum: [paper, audio], default: paper }
        subtitle: { type: string, nullable: true }
        purchasePrice: { type: number, writeOnly: true }
        tags: { type: array, items: { type: string } }
        authors: { type: array, items: { $ref: '#/components/schemas/Author' } }
    Author:
      type: object
      required: [name]
      properties:
        name: { type: string }
        born: { type: string, format: date }
        books: { type: array, items: { $ref: '#/components/schemas/Book' } }
